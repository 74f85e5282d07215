#include "cuda/devices.hpp"
#include "cuda/executor.cuh"
#include "host/core/errors.hpp"

namespace karman::cuda {
namespace {

/// The oldest architecture compiled in. Its PTX runs on every later one.
constexpr int kOldestCapability = [] {
  constexpr int kCompiled[] = {__CUDA_ARCH_LIST__};
  return kCompiled[0] / 10;
}();

std::string dotted(int major, int minor) { return std::to_string(major) + "." + std::to_string(minor); }

std::string explain(cudaError_t status) {
  int driver = 0;
  cudaDriverGetVersion(&driver);
  const std::string needed = dotted(CUDART_VERSION / 1000, CUDART_VERSION % 1000 / 10);
  if (driver == 0) return "no NVIDIA driver is installed. Install one that supports CUDA " + needed + ".";
  if (status == cudaErrorInsufficientDriver) {
    return "the NVIDIA driver supports CUDA " + dotted(driver / 1000, driver % 1000 / 10) + " but this build needs " +
           needed + ". Update the driver, or build with an older toolkit.";
  }
  if (status == cudaErrorNoDevice || status == cudaSuccess) {
    return "the driver sees no GPU. Check nvidia-smi and CUDA_VISIBLE_DEVICES.";
  }
  return std::string("CUDA did not start (") + cudaGetErrorString(status) + "). Check nvidia-smi.";
}

}  // namespace

Survey survey() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) return {{}, explain(status)};
  Survey found;
  for (int index = 0; index < count; ++index) {
    cudaDeviceProp device{};
    if (const cudaError_t error = cudaGetDeviceProperties(&device, index); error != cudaSuccess) {
      found.problem = explain(error);
    } else if (const int capability = 10 * device.major + device.minor; capability >= kOldestCapability) {
      found.gpus.push_back({index, device.name, capability, device.multiProcessorCount, device.totalGlobalMem});
    } else {
      found.problem = std::string(device.name) + " is older than this build's compute capability " +
                      dotted(kOldestCapability / 10, kOldestCapability % 10) +
                      ". Build with -DCMAKE_CUDA_ARCHITECTURES=" + std::to_string(capability) + ".";
    }
  }
  return found;
}

std::unique_ptr<Device> open(int index) { return std::make_unique<Executor>(index); }

Executor::Executor(int index) : index_(index) {
  cudaGetLastError();  // one that a program using the library has left would be blamed on the first launch
  select();
  cudaDeviceProp device{};
  check(cudaGetDeviceProperties(&device, index), "reading the device's properties");
  name_ = device.name;
  check(cudaStreamCreate(&stream_), "creating a stream");
}

Executor::~Executor() { cudaStreamDestroy(stream_); }

void Executor::check(cudaError_t status, const char* action) const {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // or the next launch would be blamed too
  throw ResourceError("CUDA device " + std::to_string(index_) + " failed while " + action + ": " +
                      cudaGetErrorString(status));
}

std::size_t Executor::free_bytes() const {
  std::size_t free = 0;
  std::size_t total = 0;
  select();
  check(cudaMemGetInfo(&free, &total), "measuring free memory");
  return free;
}

void* Executor::allocate(std::size_t bytes) {
  void* memory = nullptr;
  select();
  check(cudaMalloc(&memory, bytes), ("allocating " + std::to_string(bytes) + " bytes").c_str());
  clear(memory, bytes);
  return memory;
}

void Executor::clear(void* memory, std::size_t bytes) {
  check(cudaMemsetAsync(memory, 0, bytes, selected_stream()), "clearing memory");
}

void Executor::release(void* memory, std::size_t /*bytes*/) noexcept { cudaFree(memory); }

// The runtime stages pageable memory before it returns, so the caller may reuse `source`.
void Executor::upload(void* target, const void* source, std::size_t bytes) {
  select();
  check(cudaMemcpyAsync(target, source, bytes, cudaMemcpyHostToDevice, stream_), "copying to the device");
}

// On the default stream, which waits for ours, and returns only when the copy is complete.
void Executor::download(void* target, const void* source, std::size_t bytes) {
  select();
  check(cudaMemcpy(target, source, bytes, cudaMemcpyDeviceToHost), "copying from the device");
}

void Executor::wait() { check(cudaStreamSynchronize(stream_), "running kernels"); }

}  // namespace karman::cuda
