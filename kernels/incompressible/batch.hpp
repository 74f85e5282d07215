// What the kernels see of a batch.
//
// Each member has a slab of equally shaped arrays, with two layers of ghost cells. A value on a face or a node is kept
// with the cell whose low side or corner it is. Faces on a boundary have no conductance and no flux in those arrays:
// they are a list of their own, so walls, blocks and segments need no branch in the loops over cells.
#pragma once

#include "kernels/core/spring.hpp"
#include "kernels/incompressible/freezing.hpp"

namespace karman::incompressible {

inline constexpr int kGhostLayers = 2;
inline constexpr int kMostFields = 12;
inline constexpr int kSwirl = 2;

/// Pairs are for i and j, or x and y.
enum CellArray {
  kNode = 0,
  kInverseVolume = 2,  ///< zero in a block
  kConductance = 3,    ///< a face's area over the distance between its cells
  kFlux = 5,
  kFluxAhead = 7,   ///< "ahead" is extrapolated to the end of the next step
  kPressure = 9,    ///< over the density
  kPotential = 10,  ///< whose gradient the projection takes from the velocity
  kChange = 11,     ///< a pair: the right-hand sides of the fields in hand, and then their changes
  kFields = 13,     ///< now and ahead, for u, v, the swirl and the scalars
};

/// Which of the pair kChange a field uses.
KARMAN_INLINE constexpr int change_slot(int field) { return field == 1 ? 1 : 0; }

enum FaceArray {
  kArea = 0,  ///< outwards
  kArm = 2,   ///< from the body's pivot
  kSize = 4,
  kDistance,  ///< to the first cell's centre
  kNearWeight,
  kFarWeight,
  kSlant,
  kReach,  ///< how far past the first cell a value is extrapolated, in cells
  kOutflow,
  kGivenPressure,
  kOutletPressure,
  kTraction,  ///< a pair; this and the next three are observed, and no step reads them
  kFacePressure = kTraction + 2,
  kFaceHeat,
  kFaceTemperature,
  kFaceFields,  ///< for each field: what the case gives (a value or an outward gradient), the value, and its change
};
inline constexpr int kObservedOnFaces = kFaceFields - kTraction;

enum class FaceKind : int { wall, slip, inlet, outlet, far_field };
enum class Scheme : int { central, quick, bounded };
/// What fixes the level of the pressure.
enum class Level : int { outlet, far_field, volume };

/// Faces are sorted by cell.
struct Face {
  int cell;
  int inward;  ///< from that cell to the next one in
  int side;
  FaceKind kind;
  unsigned fixed;  ///< bit f is set if field f has a value here, not a gradient
  int before;      ///< its neighbours along the boundary; itself at an end
  int after;

  KARMAN_INLINE bool fixes(int field) const { return (fixed >> static_cast<unsigned>(field) & 1U) != 0; }
};

/// A ghost copies `source` across a periodic seam, or extrapolates through one face or two.
struct Ghost {
  int target;
  int source;
  int face;
  int other_face;
  bool diagonal;  ///< the two faces belong to one cell, and the ghost lies beyond their corner
};

/// What all members share.
struct Layout {
  int columns = 0;
  int rows = 0;
  int pitch = 0;
  Index stride = 0;  ///< from one array to the next
  Index member_stride = 0;
  Array<bool, 2> periodic{};
  int radial = -1;  ///< the coordinate that is the radius
  int velocities = 2;
  int fields = 2;
  bool heated = false;  ///< then the first scalar is the temperature
  bool freezing = false;
  bool has_body = false;
  bool steady = false;
  Array<bool, 2> sprung{};
  Scheme momentum_scheme = Scheme::quick;
  Scheme scalar_scheme = Scheme::quick;
  Level level = Level::volume;

  // Arrays that not every case has; 0 if it does not.
  int slant = 0;   ///< a pair: the cotangent of the angle between the grid lines
  int ground = 0;  ///< the conductance to outlets
  Array<int, kMostFields> source{};
  int links = 0;  ///< four, one for each side; the projection reuses them

  int faces = 0;
  int ghosts = 0;
  Index face_origin = 0;  ///< from a member's cell (0, 0)
  Index face_stride = 0;

  KARMAN_INLINE static constexpr int now(int field) { return kFields + 2 * field; }
  KARMAN_INLINE static constexpr int ahead(int field) { return kFields + 2 * field + 1; }
  KARMAN_INLINE static constexpr int given(int field) { return kFaceFields + 3 * field; }
  KARMAN_INLINE static constexpr int value(int field) { return kFaceFields + 3 * field + 1; }
  KARMAN_INLINE static constexpr int value_change(int field) { return kFaceFields + 3 * field + 2; }

  KARMAN_INLINE int heat() const { return velocities; }
  KARMAN_INLINE bool is_enthalpy(int field) const { return freezing && field == heat(); }
  KARMAN_INLINE int index(int i, int j) const { return j * pitch + i; }
  /// From a cell to its neighbour beyond a side.
  KARMAN_INLINE int step(int side) const { return (side < 2 ? 1 : pitch) * (side % 2 == 0 ? -1 : 1); }
  /// From a cell to where the values of a side are kept.
  KARMAN_INLINE int face_of(int side) const { return side % 2 == 0 ? 0 : step(side); }
  /// Of cell (0, 0) within an array.
  KARMAN_INLINE Index origin() const { return Index{kGhostLayers} * pitch + 8; }
};

template <class Real>
struct Parameters {
  double step;
  Spring spring;  ///< over the density
  Real time_step;
  Array<Real, kMostFields> diffusivity;
  Array<Real, kMostFields> inverse_scale;
  Array<Real, 3> acceleration;
  Array<Real, 2> buoyancy;
  PhaseChange<Real> phase;
  Real tolerance;       ///< of the pressure, as a share of the divergence
  Real rounding_floor;  ///< a residual that is rounding alone
  Real inverse_total_volume;
  int most_cycles;
};

/// What the case prescribes round a body at one time.
struct Cue {
  Array<double, 2> position;
  Array<double, 2> velocity;
  Array<double, 2> pulse;
  Array<double, 2> stream;
  double spin;
};

/// The frame is the body's. All doubles, as a checkpoint stores it.
struct Frame {
  Array<SpringState, 2> body;
  Array<Tracked, 2> drift;  ///< the uniform velocity that the frame and the pulse give the fluid
  Array<double, 2> far;     ///< the velocity far away
  double spin;
};

/// Numbers of the step in hand, in the kernels' precision.
template <class Real>
struct alignas(64) Clock {
  Real weight;  ///< as in BackwardStep
  Real history;
  Real extrapolation;
  Real pressure_gain;  ///< 1 / weight; zero while the initial flow is projected
  Real tolerance;
  Array<Real, 2> acceleration;
  Array<Real, 2> far;
  Array<Real, 2> far_change;
  Array<Real, 2> body_velocity;
  Real spin;
  Real imbalance;        ///< of the flow through the boundaries, for each unit of their share
  Real mean_divergence;  ///< that rounding leaves
  Real pressure_level;
};

inline constexpr std::uint64_t kNoFault = ~std::uint64_t{0};
inline constexpr unsigned kFaultCellBits = 30;
inline constexpr unsigned kFaultStepShift = 34;
inline constexpr int kFailedSolve = 15;  ///< in place of a field

/// What the host reads back.
struct alignas(64) Control {
  std::int64_t step = 0;
  std::uint64_t fault = kNoFault;  ///< the step's low bits, the field and the cell
  std::int64_t rows = 0;           ///< recorded so far
  double total_cycles = 0;
  double samples = 0;  ///< in the means
  double change = 0;
  int cycles = 0;
  int solved = 0;
};

template <class Real>
struct Batch : Layout {
  Real* slabs;  ///< cell (0, 0) of member 0
  const int* members;
  const Parameters<Real>* all_parameters;
  Clock<Real>* clocks;
  Control* controls;
  Frame* frames;
  const Face* face_list;
  const Ghost* ghost_list;

  KARMAN_INLINE const Parameters<Real>& parameters(int slot) const { return all_parameters[members[slot]]; }
  KARMAN_INLINE Clock<Real>& clock(int slot) const { return clocks[members[slot]]; }
  KARMAN_INLINE Control& control(int slot) const { return controls[members[slot]]; }
  KARMAN_INLINE Frame& frame(int slot) const { return frames[members[slot]]; }

  KARMAN_INLINE Real* cells(int slot, int array) const {
    return slabs + members[slot] * member_stride + array * stride;
  }
  KARMAN_INLINE Real* on_faces(int slot, int array) const { return cells(slot, 0) + face_origin + array * face_stride; }

  KARMAN_INLINE void report_fault(int slot, int field, int i, int j) const {
    const auto place =
        static_cast<std::uint64_t>(field) << kFaultCellBits | static_cast<std::uint64_t>(j * columns + i);
    atomic_min(&control(slot).fault, static_cast<std::uint64_t>(control(slot).step) << kFaultStepShift | place);
  }
};

}  // namespace karman::incompressible
