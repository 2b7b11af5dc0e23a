#pragma once

#include <string_view>

namespace nasp {

/// The address of a function of the C library.
void* system_function(const char* name);

/// Makes Clp, Cbc and their support libraries call `replacement` where they call the imported function
/// `name`.
///
/// It rewrites their tables of imports. Defining the function ourselves would be simpler, but has no effect
/// in a module that a program such as Python loads, and would take the function from that program.
void redirect_coin_import(std::string_view name, void* replacement);

}  // namespace nasp
