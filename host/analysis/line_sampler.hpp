#pragma once

#include "host/analysis/derived_fields.hpp"
#include "host/analysis/metrics.hpp"
#include "host/analysis/point_sampler.hpp"
#include "host/io/table.hpp"

namespace karman {

/// Collects a line's values as the planes go by.
class LineSampler {
 public:
  LineSampler(const UniformGrid& grid, const Line& line);

  void add(const FieldPlane& plane);
  /// x, y, [z,] u, v, [w,] p, and the same quantities with _mean where there are means.
  Table table(const Boundaries& boundaries, double time) const;

 private:
  int dimensions_;
  Index plane_size_;
  std::vector<PointSampler> samplers_;
  std::multimap<int, std::size_t> corners_by_layer_;
  std::vector<FlowSample> instant_;
  std::vector<FlowSample> mean_;
};

/// NAME.u_min, NAME.u_max and so on.
void add_line_metrics(Metrics& metrics, const std::string& name, const Table& line,
                      const std::vector<std::string>& quantities);

}  // namespace karman
