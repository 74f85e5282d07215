#include "host/cpu/wavefront.hpp"
#include "host/solvers/acoustics/cpu_beams.hpp"
#include "host/solvers/acoustics/cpu_rows.hpp"
#include "host/solvers/acoustics/stepper.hpp"

namespace karman::acoustics {
namespace {

template <class Real>
class CpuStepper final : public StepperOn<cpu::Executor, Real> {
 public:
  using StepperOn<cpu::Executor, Real>::StepperOn;

  void advance(const Waves<Real>& waves, const WaveCounts& /*counts*/) override {
    waves.layout.dimensions == 3 ? sweep<3>(waves) : sweep<2>(waves);
  }

  /// A run is searched cell by cell only if a look at it in packs finds a value that is not finite.
  void find_lost_cell(const FindLostCell<Real>& kernel) override {
    using Pack = cpu::Pack<Real>;
    const Index size = kernel.waves.layout.plane * kernel.waves.layout.box[2];
    executor_.for_each(kernel.waves.count, (size + kSearchedRun - 1) / kSearchedRun, [&](int slot, Index run) {
      const Real* now = kernel.waves.members[slot].now(0) + kRowPadding;
      const Index end = std::min(size, (run + 1) * kSearchedRun);
      Pack marks(Real{0});
      for (Index place = run * kSearchedRun; place < end; place += Pack::kWidth)
        marks = marks.merge_bits(Pack::at(now + place) * Pack(Real{0}));
      if (marks.not_below_two() == 0) return;
      for (Index place = run * kSearchedRun; place < end; ++place) kernel(slot, place);
    });
  }

  void accumulate(const AccumulateLevels<Real>& kernel) override {
    const int length = kernel.box[0];
    executor_.for_each(kernel.waves.count, kernel.box.count() / length, [&](int slot, Index row) {
      const Wave<Real> wave = kernel.waves.members[slot];
      const Real* now = wave.now(0) + kernel.offset_of(row * length);
      for (int x = 0; x < length; ++x) kernel.add(wave, row * length + x, now[x]);
    });
  }

  void form_beams(const BeamLaunch<Real>& launch) override {
    for_points(launch, [&](const Beams<Real>& beams, int first, int end) {
      for (int point = first; point < end; ++point) {
        const auto form = [&](const auto& beam) { launch.turns ? beam.form_turning() : beam.form_fixed(); };
        launch.cubic ? form(PointBeam<Real, true>(launch, beams, point))
                     : form(PointBeam<Real, false>(launch, beams, point));
      }
    });
  }

  void sum_bands(const BeamLaunch<Real>& launch) override {
    using Pack = cpu::Pack<Real>;
    for_points(launch, [&](const Beams<Real>& beams, int first, int end) {
      for (int band = 0; band < launch.band_count; ++band) {
        for (int point = first; point < end; point += Pack::kWidth)
          sum_band<Pack>(beams, launch.point_pitch, band, point, Pack::at, cpu::store_pack<Real>);
      }
    });
  }

 private:
  using StepperOn<cpu::Executor, Real>::executor_;

  static constexpr Index kSearchedRun = 4096;

  /// The stencil reaches two rows, and the wavefront one, so its rows and layers are pairs of the grid's.
  template <int D>
  void sweep(const Waves<Real>& waves) const {
    const Box& box = waves.layout.box;
    const auto pairs = [&](int axis) { return std::max(box[axis] / kReach, 1); };
    const auto end_of = [&](int axis, int pair) { return pair + 1 == pairs(axis) ? box[axis] : (pair + 1) * kReach; };
    const std::size_t row_bytes = (waves.varies ? 3 : 2) * waves.layout.pitch * sizeof(Real);
    const cpu::RowGrid grid{waves.count, D == 3 ? pairs(1) : 1, pairs(D - 1), (D == 3 ? 4 : 2) * row_bytes};
    cpu::sweep_wavefront(executor_, grid, waves.steps, [&](const cpu::Tile& tile) {
      tile.for_each_layer([&](int step, int layer, int first, int end) {
        const RowStep<Real, D> step_rows(waves, tile.member, step);
        if constexpr (D == 2) return step_rows(layer * kReach, end_of(1, layer), 0);
        // A plane at a time, so that the rows behind are still in the nearest cache.
        for (int z = layer * kReach; z < end_of(2, layer); ++z) {
          for (int row = first; row < end;) {
            const int pair = cpu::Tile::wrapped(row, grid.rows);
            const int unbroken = std::min(end - row, grid.rows - pair);
            step_rows(pair * kReach, end_of(1, pair + unbroken - 1), z);
            row += unbroken;
          }
        }
      });
    });
  }

  template <class Work>
  void for_points(const BeamLaunch<Real>& launch, const Work& work) const {
    const int groups = (launch.points + kPointPadding - 1) / kPointPadding;
    executor_.run_tasks(Index{launch.count} * groups, [&](Index task) {
      const int first = static_cast<int>(task % groups) * kPointPadding;
      work(launch.members[task / groups], first, std::min(first + kPointPadding, launch.points));
    });
  }
};

}  // namespace

template <class Real>
std::unique_ptr<Stepper<Real>> make_cpu_stepper(Device& device) {
  return std::make_unique<CpuStepper<Real>>(device);
}

template std::unique_ptr<Stepper<float>> make_cpu_stepper(Device& device);
template std::unique_ptr<Stepper<double>> make_cpu_stepper(Device& device);

}  // namespace karman::acoustics
