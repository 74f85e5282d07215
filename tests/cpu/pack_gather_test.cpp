#include "host/cpu/pack_gather.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace karman::test {
namespace {

template <class Real, class Gather>
void expect_runs_from_their_starts(const Gather& gather) {
  constexpr int kWidth = cpu::Pack<Real>::kWidth;
  std::vector<Real> values(10 + 2 * kWidth + 3);
  std::iota(values.begin(), values.end(), Real{100});
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<int> starts(kWidth, trial % 11);
    for (int lane = 1; lane < kWidth; ++lane) starts[lane] = starts[lane - 1] + static_cast<int>(random() % 3);
    const Array<cpu::Pack<Real>, 4> runs = gather(values.data(), starts.data());
    for (int k = 0; k < 4; ++k) {
      for (int lane = 0; lane < kWidth; ++lane) ASSERT_EQ(runs[k].lanes[lane], values[starts[lane] + k]);
    }
  }
}

// AVX-512's way is also tried at the width of a processor that does not use it.
TEST(PackGather, TakesEachLanesRunFromItsStart) {
  const auto chosen = [](const auto* values, const int* starts) { return cpu::gather_runs(values, starts); };
  const auto picking = [](const auto* values, const int* starts) { return cpu::gather::by_picking(values, starts); };
  expect_runs_from_their_starts<float>(chosen);
  expect_runs_from_their_starts<double>(chosen);
  expect_runs_from_their_starts<float>(picking);
  expect_runs_from_their_starts<double>(picking);
}

}  // namespace
}  // namespace karman::test
