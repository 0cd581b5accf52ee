//! Code that is written once, and compiled for each instruction set.

use super::fields::Fields;
use super::planes::Planes;
use super::shuffle::Shuffle;

/// All that an instruction set's word can do.
pub(crate) trait Isa: Fields + Planes + Shuffle {}

impl<W: Fields + Planes + Shuffle> Isa for W {}

/// A computation that runs on any word. An implementation names only the trait that it needs.
///
/// `run`, and every function and closure under it that handles a `W`, must be `#[inline(always)]`:
/// only code that is inlined into an instruction set's entry point is compiled for that set.
pub(crate) trait Kernel {
    type Output;
    fn run<W: Isa>(self) -> Self::Output;
}
