#include "host/analysis/line_sampler.hpp"

#include <cmath>

namespace karman {
namespace {

/// The ends, and each place between them where the line passes a grid point of the axis that it follows most.
std::vector<Point> points_of(const UniformGrid& grid, const Line& line) {
  std::vector<Point> points = {line.from};
  const auto at = [&](double share) {
    Point point;
    for (int axis = 0; axis < 3; ++axis) point[axis] = std::lerp(line.from[axis], line.to[axis], share);
    return point;
  };
  if (line.points) {
    for (int i = 1; i < *line.points - 1; ++i) points.push_back(at(static_cast<double>(i) / (*line.points - 1)));
  } else {
    const int axis = line.main_axis();
    const double length = line.to[axis] - line.from[axis];
    for (int i = 0; i < grid.box[axis]; ++i) {
      constexpr double kRounding = 1e-9;
      const double coordinate = grid.coordinate(axis, length > 0 ? i : grid.box[axis] - 1 - i);
      const double share = (coordinate - line.from[axis]) / length;
      if (share <= kRounding || share >= 1 - kRounding) continue;
      points.push_back(at(share));
      points.back()[axis] = coordinate;
    }
  }
  points.push_back(line.to);
  return points;
}

}  // namespace

LineSampler::LineSampler(const UniformGrid& grid, const Line& line)
    : dimensions_(grid.dimensions), plane_size_(grid.box.plane()) {
  for (const Point& point : points_of(grid, line)) {
    const PointSampler& sampler = samplers_.emplace_back(grid, point);
    for (int corner = 0; corner < sampler.corners(); ++corner) {
      corners_by_layer_.emplace(static_cast<int>(sampler.cell(corner) / plane_size_), corners_by_layer_.size());
    }
  }
  instant_.resize(corners_by_layer_.size());
}

void LineSampler::add(const FieldPlane& plane) {
  if (!plane.mean.empty()) mean_.resize(instant_.size());
  const int corners = PointSampler::corner_count(dimensions_);
  const auto [first, end] = corners_by_layer_.equal_range(plane.layer);
  for (auto item = first; item != end; ++item) {
    const std::size_t slot = item->second;
    const Index cell = samplers_[slot / corners].cell(static_cast<int>(slot % corners)) % plane_size_;
    instant_[slot] = (*plane.instant)[cell];
    if (!mean_.empty()) mean_[slot] = plane.mean[cell];
  }
}

Table LineSampler::table(const Boundaries& boundaries, double time) const {
  Table table{{kAxisNames.begin(), kAxisNames.begin() + dimensions_}, {}};
  for (const std::string& name : quantity_names(dimensions_)) table.columns.push_back(name);
  for (const std::string& name : quantity_names(dimensions_)) {
    if (!mean_.empty()) table.columns.push_back(name + "_mean");
  }
  const std::size_t corners = PointSampler::corner_count(dimensions_);
  for (std::size_t i = 0; i < samplers_.size(); ++i) {
    const PointSampler& sampler = samplers_[i];
    table.values.insert(table.values.end(), sampler.point().begin(), sampler.point().begin() + dimensions_);
    append_quantities(table.values, sampler.interpolate({&instant_[i * corners], corners}, boundaries, time),
                      dimensions_);
    if (mean_.empty()) continue;
    append_quantities(table.values, sampler.interpolate({&mean_[i * corners], corners}, boundaries, {}), dimensions_);
  }
  return table;
}

void add_line_metrics(Metrics& metrics, const std::string& name, const Table& line,
                      const std::vector<std::string>& quantities) {
  if (line.rows() == 0) return;
  for (const std::string& quantity : quantities) {
    const auto [least, most] = std::ranges::minmax(line.column(quantity));
    const std::string stem = std::string(name).append(".").append(quantity);
    metrics[stem + "_min"] = least;
    metrics[stem + "_max"] = most;
  }
}

}  // namespace karman
