#include "host/core/fourier.hpp"

#include <fftw3.h>

namespace karman {

void fourier_transform(std::vector<std::complex<double>>& values) {
  auto* data = reinterpret_cast<fftw_complex*>(values.data());
  // Neither timing nor the address of the data may choose the algorithm, or results would not repeat.
  fftw_plan plan =
      fftw_plan_dft_1d(static_cast<int>(values.size()), data, data, FFTW_FORWARD, FFTW_ESTIMATE | FFTW_UNALIGNED);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}

}  // namespace karman
