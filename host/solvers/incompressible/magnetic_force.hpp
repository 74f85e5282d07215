#pragma once

#include <map>

#include "host/case/case.hpp"

namespace karman::incompressible {

/// The mean azimuthal force, per unit mass, of a slowly turning magnetic field on a cylinder of metal with insulating
/// walls (Gorbachev, Nikitin and Ustinov 1974).
class MagneticForce {
 public:
  MagneticForce(const Case& setup, const MagneticField& field);

  double operator()(const Point& point);

 private:
  int axis_;
  double radius_;
  double half_height_;
  double middle_;
  double strength_;
  std::vector<double> roots_;                        ///< of the derivative of J1; none for an endless cylinder
  std::map<double, std::vector<double>> by_radius_;  ///< each term's radial factor, which is slow to find
};

}  // namespace karman::incompressible
