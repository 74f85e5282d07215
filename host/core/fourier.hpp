#pragma once

#include <complex>
#include <vector>

namespace karman {

/// In place: entry k becomes the sum of values[n] exp(-2 pi i k n / N).
void fourier_transform(std::vector<std::complex<double>>& values);

}  // namespace karman
