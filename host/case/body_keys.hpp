#pragma once

#include "host/case/key.hpp"

namespace karman {

Key body_keys();
Key disturbance_keys();

}  // namespace karman
