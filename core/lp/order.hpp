#pragma once

// An installed header, which programs may include for `Order`.

#include "core/equilibrium/options.hpp"
