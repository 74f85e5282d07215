#pragma once

#include "kernels/incompressible/batch.hpp"

namespace karman::incompressible {

/// A site's view of its member's arrays, with the geometry that follows from the nodes.
template <class Real, class Site>
struct Stencil {
  using Value = typename Site::Value;
  using Vector = Array<Value, 2>;

  const Batch<Real>& batch;
  const Site& at;
  Real* cell;

  KARMAN_INLINE Stencil(const Batch<Real>& whole, const Site& site)
      : batch(whole), at(site), cell(whole.cells(site.slot, 0) + whole.index(site.i, site.j)) {}

  KARMAN_INLINE Value operator()(int array, int offset = 0) const {
    return at.load(cell + array * batch.stride + offset);
  }
  KARMAN_INLINE void set(int array, Value value) const { at.store(cell + array * batch.stride, value); }

  /// From one end of a face across `direction` to its other end.
  KARMAN_INLINE int along_face(int direction) const { return direction == 0 ? batch.pitch : 1; }

  KARMAN_INLINE Value face_radius(int direction, int offset) const {
    const int array = kNode + batch.radial;
    return Real(0.5) * ((*this)(array, offset) + (*this)(array, offset + along_face(direction)));
  }
  KARMAN_INLINE Value radius() const { return Real(0.5) * (face_radius(0, 0) + face_radius(0, 1)); }

  /// The area of a face, pointing towards the rising index.
  KARMAN_INLINE Vector area(int direction, int offset = 0) const {
    const int end = offset + along_face(direction);
    const Value dx = (*this)(kNode, end) - (*this)(kNode, offset);
    const Value dy = (*this)(kNode + 1, end) - (*this)(kNode + 1, offset);
    const Vector planar = direction == 0 ? Vector{dy, -dx} : Vector{-dy, dx};
    if (batch.radial < 0) return planar;
    const Value depth = face_radius(direction, offset);
    return {planar[0] * depth, planar[1] * depth};
  }

  /// The conductance that the implicit operators use. They leave out the cross derivatives, so on a slanted grid they
  /// are stable only if they overstate the rest.
  KARMAN_INLINE Value stiff_conductance(int direction, int offset = 0) const {
    const Value conductance = (*this)(kConductance + direction, offset);
    if (batch.slant == 0) return conductance;
    return conductance * (Real(1) + lesser(magnitude((*this)(batch.slant + direction, offset)), Value{} + Real(1)));
  }

  /// The gradient times the volume, by Gauss's theorem.
  KARMAN_INLINE Vector gradient_sum(int array) const {
    Vector sum{};
    const Value here = (*this)(array);
    unrolled<4>([&](auto side) KARMAN_INLINE_LAMBDA {
      const Value other = (*this)(array, batch.step(side));
      const Value rise = side % 2 == 0 ? here - other : other - here;
      const Vector face = area(side / 2, batch.face_of(side));
      sum = {sum[0] + face[0] * rise, sum[1] + face[1] * rise};
    });
    return {Real(0.5) * sum[0], Real(0.5) * sum[1]};
  }

  /// Stores a field's new value and its extrapolation, and reports one that has left all bounds.
  KARMAN_INLINE void advance(int field, Value change) const {
    constexpr Real kBound = 1e4;
    const Value next = (*this)(Layout::now(field)) + change;
    set(Layout::now(field), next);
    set(Layout::ahead(field), next + batch.clock(at.slot).extrapolation * change);
    const int column = at.first_not_below(magnitude(change) * batch.parameters(at.slot).inverse_scale[field], kBound);
    if (column >= 0) batch.report_fault(at.slot, field, column, at.j);
  }
};

}  // namespace karman::incompressible
