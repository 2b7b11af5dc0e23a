#pragma once

// The public interface of the library. tests/library/ has an example.

#include "core/base/error.hpp"
#include "core/energy/market.hpp"
#include "core/energy/network.hpp"
#include "core/energy/outcomes.hpp"
#include "core/equilibrium/policy.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/model/builder.hpp"
#include "core/version.hpp"
