// Gathers of short runs, without the processors' gather instructions, which are slow.
#pragma once

#include "host/cpu/pack.hpp"
#include "kernels/core/portable.hpp"

namespace karman::cpu {
namespace gather {

/// The lanes of 16 bytes, within which shuffles are cheap.
template <class Real>
inline constexpr int kBlock = 16 / static_cast<int>(sizeof(Real));

/// In each block, groups of `Group` lanes from `a` and `b` in turn: those of the block's first half, or of its second.
template <int Group, bool Second, class Real>
KARMAN_INLINE Pack<Real> zipped(Pack<Real> a, Pack<Real> b) {
  constexpr auto kSource = [](int lane) {
    const int place = lane % kBlock<Real>;
    return place / Group % 2 * Pack<Real>::kWidth + lane - place + (Second ? kBlock<Real> / 2 : 0) +
           place / (2 * Group) * Group + place % Group;
  };
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) KARMAN_INLINE_LAMBDA {
    return Pack<Real>(__builtin_shufflevector(a.lanes, b.lanes, kSource(Lane)...));
  }
  (std::make_integer_sequence<int, Pack<Real>::kWidth>());
}

/// Each block holds the values from the start that is in its first lane.
template <class Real>
KARMAN_INLINE Pack<Real> blocks_at(const Real* values, const int* starts) {
  using Block = typename VectorOf<Real, kBlock<Real>>::type;
  const auto block = [&](int lane) KARMAN_INLINE_LAMBDA {
    Block loaded;
    std::memcpy(&loaded, values + starts[lane], sizeof(Block));
    return loaded;
  };
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) KARMAN_INLINE_LAMBDA {
    return Pack<Real>(__builtin_shufflevector(block(0), block(Pack<Real>::kWidth - kBlock<Real>), Lane...));
  }
  (std::make_integer_sequence<int, Pack<Real>::kWidth>());
}

template <class Real>
KARMAN_INLINE Array<Pack<Real>, 4> by_transposing(const Real* values, const int* starts) {
  const auto row = [&](int lane, int skipped)
                       KARMAN_INLINE_LAMBDA { return blocks_at(values + skipped, starts + lane); };
  if constexpr (kBlock<Real> == 2) {
    return {{zipped<1, false>(row(0, 0), row(1, 0)), zipped<1, true>(row(0, 0), row(1, 0)),
             zipped<1, false>(row(0, 2), row(1, 2)), zipped<1, true>(row(0, 2), row(1, 2))}};
  } else {
    const Array<Pack<Real>, 4> pairs = {{zipped<1, false>(row(0, 0), row(1, 0)), zipped<1, false>(row(2, 0), row(3, 0)),
                                         zipped<1, true>(row(0, 0), row(1, 0)), zipped<1, true>(row(2, 0), row(3, 0))}};
    return {{zipped<2, false>(pairs[0], pairs[1]), zipped<2, true>(pairs[0], pairs[1]),
             zipped<2, false>(pairs[2], pairs[3]), zipped<2, true>(pairs[2], pairs[3])}};
  }
}

/// AVX-512 picks from two packs in one instruction.
template <class Real>
KARMAN_INLINE Array<Pack<Real>, 4> by_picking(const Real* values, const int* starts) {
  constexpr int kWidth = Pack<Real>::kWidth;
  Array<Pack<Real>, 4> runs{};
#if defined(__clang__)
  for (int k = 0; k < 4 * kWidth; ++k) runs[k / kWidth].lanes[k % kWidth] = values[starts[k % kWidth] + k / kWidth];
#else
  using Picks = typename VectorOf<std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>, kWidth>::type;
  typename VectorOf<int, kWidth>::type places;
  std::memcpy(&places, starts, sizeof(places));
  const Picks picks = __builtin_convertvector(places - starts[0], Picks);
  unrolled<4>([&](auto k) KARMAN_INLINE_LAMBDA {
    const Real* first = values + starts[0] + k;
    runs[k].lanes = __builtin_shuffle(Pack<Real>::at(first).lanes, Pack<Real>::at(first + kWidth).lanes, picks);
  });
#endif
  return runs;
}

}  // namespace gather

/// Lane i of pack k is values[starts[i] + k]. The starts lie within two packs from the first, which may all be read.
template <class Real>
KARMAN_INLINE Array<Pack<Real>, 4> gather_runs(const Real* values, const int* starts) {
  if constexpr (kVectorBytes == 64) {
    return gather::by_picking(values, starts);
  } else {
    return gather::by_transposing(values, starts);
  }
}

}  // namespace karman::cpu
