// The beam of one point, in packs along time.
#pragma once

#include <span>

#include "host/cpu/executor.hpp"
#include "host/cpu/pack_gather.hpp"
#include "host/cpu/pack_root.hpp"
#include "kernels/acoustics/beams.hpp"

namespace karman::acoustics {

template <class Real, bool Cubic>
class PointBeam {
 public:
  PointBeam(const BeamLaunch<Real>& launch, const Beams<Real>& beams, int point)
      : launch_(launch),
        beams_(beams),
        point_(point),
        start_(Vec<Real, 3>::of([&](int axis) { return beams.points[axis * Index{launch.point_pitch} + point]; })) {}

  /// Each microphone has one delay, and so one filter of two or four taps. Each tap has a sum over the microphones of
  /// its own, and the sums are shifted afterwards, so one load feeds them all.
  void form_fixed() const {
    constexpr int kPacks = Cubic ? 3 : 5;
    constexpr int kRun = kPacks * kWidth;
    auto* filters = static_cast<Filter*>(cpu::thread_scratch(launch_.microphones * sizeof(Filter)));
    for (int m = 0; m < launch_.microphones; ++m) {
      const Vec<Real, 3> gap = start_ - beams_.microphones[m];
      const Real delay = karman::square_root(dot(gap, gap));
      const int whole = static_cast<int>(delay);
      filters[m] = {row_of(m) + whole - kTapsBefore, tap_weights(delay, delay - static_cast<Real>(whole))};
    }
    alignas(64) Real sums[kTaps][kBeamSamples + 2 * kRun];
    int first = 0;
    for (; first < beams_.samples + kTaps - 1; first += kRun) {
      Array<Pack, kTaps * kPacks> run{};
      for (const Filter& filter : std::span(filters, launch_.microphones)) {
        Array<Pack, kPacks> heard;
        unrolled<kPacks>([&](auto k) KARMAN_INLINE_LAMBDA { heard[k] = Pack::at(filter.heard + first + k * kWidth); });
        unrolled<kTaps * kPacks>([&](auto k) KARMAN_INLINE_LAMBDA {
          run[k] = mul_add(Pack(filter.weights[k / kPacks]), heard[k % kPacks], run[k]);
        });
      }
      unrolled<kTaps * kPacks>([&](auto k) KARMAN_INLINE_LAMBDA {
        cpu::store_pack(&sums[k / kPacks][first + k % kPacks * kWidth], run[k]);
      });
    }
    for (Real* sum : sums) cpu::store_pack(sum + first, Pack(Real{0}));
    for (first = 0; first < beams_.samples; first += kWidth) {
      Pack total = Pack::at(&sums[0][first]);
      unrolled<kTaps - 1>([&](auto k) KARMAN_INLINE_LAMBDA { total = total + Pack::at(&sums[k + 1][first + k + 1]); });
      keep(first, total);
    }
  }

  /// A microphone's paths are all found before any is heard, as the two together make too long a chain of waits.
  void form_turning() const {
    const int packs = (beams_.samples + kWidth - 1) / kWidth;
    Array<Focus<Pack>, kMostPacks> foci;
    for (int k = 0; k < packs; ++k) {
      const Real* turning = beams_.turning + k * kWidth;
      foci[k] = Focus<Pack>::turned(Vec<Pack, 3>::from(start_), Pack::at(turning), Pack::at(turning + kBeamSamples),
                                    Pack::at(turning + 2 * kBeamSamples));
    }
    Array<Pack, kMostPacks> sums{};
    Array<Path, kMostPacks> paths;
    for (int m = 0; m < launch_.microphones; ++m) {
      const auto microphone = Vec<Pack, 3>::from(beams_.microphones[m]);
      Wholes samples = __builtin_convertvector(Pack::counting_from(0).lanes, Wholes);
      for (int k = 0; k < packs; ++k, samples += kWidth) {
        const Vec<Pack, 2> path = foci[k].path_to(microphone);
        const Wholes whole = __builtin_convertvector(path[0].lanes, Wholes);
        const Wholes starts = samples + whole;
        paths[k].share = path[0] - Pack(__builtin_convertvector(whole, typename Pack::Lanes));
        paths[k].weight = path[1];
        std::memcpy(paths[k].starts, &starts, sizeof(starts));
      }
      const Real* heard = row_of(m) - kTapsBefore;
      for (int k = 0; k < packs; ++k) {
        // Below the speed of sound, the samples that a pack hears lie within two packs.
        const Array<Pack, 4> taps = cpu::gather_runs(heard, paths[k].starts);
        const auto tap = [&](int number) KARMAN_INLINE_LAMBDA { return taps[number + kTapsBefore]; };
        sums[k] = mul_add(paths[k].weight, interpolated<Cubic>(paths[k].share, tap), sums[k]);
      }
    }
    for (int k = 0; k < packs; ++k) keep(k * kWidth, sums[k]);
  }

 private:
  using Pack = cpu::Pack<Real>;
  static constexpr int kWidth = Pack::kWidth;
  static constexpr int kMostPacks = kBeamSamples / kWidth;
  using Wholes = typename cpu::VectorOf<int, kWidth>::type;

  static constexpr int kTaps = Cubic ? 4 : 2;
  static constexpr int kTapsBefore = Cubic ? 1 : 0;

  struct Path {
    Pack share;
    Pack weight;
    int starts[kWidth];
  };

  struct Filter {
    const Real* heard;
    Array<Real, kTaps> weights;
  };

  KARMAN_INLINE const Real* row_of(int microphone) const {
    return beams_.window + (Index{microphone} * beams_.pitch - beams_.lead);
  }

  static KARMAN_INLINE Array<Real, kTaps> tap_weights(Real weight, Real share) {
    const Real rest = 1 - share;
    if constexpr (Cubic) {
      const Real outer = weight * share * rest * literal<Real>(-1.0 / 6);
      const Real inner = weight * (1 + share) * (1 + rest) / 2;
      return {{outer * (1 + rest), inner * rest, inner * share, outer * (1 + share)}};
    } else {
      return {{weight * rest, weight * share}};
    }
  }

  KARMAN_INLINE void keep(int first, Pack sum) const {
    Array<Real, kWidth> values;
    cpu::store_pack(values.items, Pack(beams_.gain) * sum);
    Real* signal = beams_.signals + Index{first} * launch_.point_pitch + point_;
    for (int i = 0; i < lesser(kWidth, beams_.samples - first); ++i) signal[i * Index{launch_.point_pitch}] = values[i];
  }

  const BeamLaunch<Real>& launch_;
  const Beams<Real>& beams_;
  int point_;
  Vec<Real, 3> start_;
};

}  // namespace karman::acoustics
