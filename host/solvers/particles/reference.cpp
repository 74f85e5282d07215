// The textbook substep. It shares a particle's physics with the kernels, but not their cells, sort, packs or Krylov
// solve.
#include "host/core/sparse_cholesky.hpp"
#include "host/solvers/particles/stepper.hpp"
#include "kernels/particles/pressure.hpp"
#include "kernels/particles/sensors.hpp"
#include "kernels/particles/stock.hpp"

namespace karman::particles {
namespace {

struct EveryParticle {
  template <int D, class Visit>
  static void for_candidates(const Member<double>& member, const Vec<double, D>& /*first*/,
                             const Vec<double, D>& /*last*/, const Visit& visit) {
    for (int j = 0; j < member.control->count; ++j) visit(j);
  }
};

void solve_directly(const Member<double>& member) {
  const int count = member.control->count;
  std::vector<MatrixEntry> entries;
  for (int i = 0; i < count; ++i) {
    entries.push_back({i, i, member.diagonal[i]});
    const Index row = Index{i} * member.most_neighbours;
    for (int k = 0; k < member.lengths[i]; ++k)
      entries.push_back({i, member.neighbours[row + k], -member.coefficients[row + k]});
  }
  std::ranges::copy(SparseCholesky(count, entries).solve({member.residual, member.residual + count}),
                    member.correction);
}

template <int D, template <class, int> class Weights>
class Reference final : public Substep<double> {
 public:
  void begin(const Launch<double>& launch) override {
    for_members(launch, [&](int slot, const Member<double>& member) {
      int kept = 0;
      for (int i = 0; i < member.room; ++i) {
        if (Move<double, D>::advance(member, launch.batch.drives[slot], {i}))
          copy_particle<double, D>(member.state, i, member.sorted, kept++);
      }
      member.control->count = kept;
      member.control->phase = Control<double>::solving;
      for (int i = 0; i < kept; ++i) {
        if (launch.solves) {
          Assemble<double, D, Weights, EveryParticle, true>{launch.batch}(slot, Single<double>{i});
        } else {
          Assemble<double, D, Weights, EveryParticle, false>{launch.batch}(slot, Single<double>{i});
        }
      }
    });
  }

  void iterate(const Launch<double>& launch, int /*iterations*/) override {
    for_members(launch, [&](int /*slot*/, const Member<double>& member) {
      if (member.control->count > 0 && member.control->alarm == Control<double>::kNoAlarm) solve_directly(member);
    });
  }

  void finish(const Launch<double>& launch) override {
    constexpr int kPhase = Control<double>::solving;
    for_members(launch, [&](int slot, const Member<double>& member) {
      const TakeStock<double, D> take_stock{launch.batch, kPhase, 1};
      Vec<double, 3> stock{};
      for (int i = 0; i < member.control->count; ++i) {
        Accelerate<double, D, Weights, EveryParticle>{launch.batch, kPhase}(slot, Single<double>{i});
        stock = CombineStock()(stock, take_stock(slot, i));
      }
      for (int k = 0; k < launch.taps; ++k) SampleTaps<double, D, EveryParticle>{launch.batch, kPhase}(slot, k);
      for (int k = 0; k < launch.sensors; ++k) Sense<double>{launch.batch, kPhase}(slot, k);
      take_stock.finish(slot, stock);
    });
  }

 private:
  template <class Visit>
  static void for_members(const Launch<double>& launch, const Visit& visit) {
    for (int slot = 0; slot < launch.members; ++slot) {
      const Member<double>& member = launch.batch.member(slot);
      if (member.control->phase != Control<double>::stopped) visit(slot, member);
    }
  }
};

}  // namespace

std::unique_ptr<Substep<double>> make_reference(Method method) { return make_for<Substep<double>, Reference>(method); }

}  // namespace karman::particles
