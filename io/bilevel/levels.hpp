#pragma once

#include "io/bilevel/aux_reader.hpp"
#include "io/bilevel/bilevel_program.hpp"

namespace nasp {

/// The program of an MPS file with the follower that the AUX file describes, and enlarged if that is an
/// interdiction. An InputError names the line of the AUX file that does not fit.
BilevelProgram with_follower(BilevelProgram program, const AuxFile& aux, Warnings& warnings);

}  // namespace nasp
