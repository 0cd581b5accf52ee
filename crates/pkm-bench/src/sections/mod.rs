//! The benchmarks, each of which can run alone.

#[cfg(feature = "peers")]
mod ascii;
mod calls;
mod forced;
mod growth;
mod packing;
#[cfg(feature = "peers")]
mod peers;
mod primer;
mod sets;
mod sweep;

use anyhow::Result;

use crate::bench::Bench;
use crate::table::Table;

pub struct Section {
    pub name: &'static str,
    pub about: &'static str,
    pub run: fn(&Bench) -> Result<Vec<Table>>,
}

pub const SECTIONS: &[Section] = &[
    #[cfg(feature = "peers")]
    Section { name: "peers", about: "Beside its peers", run: peers::run },
    Section { name: "packing", about: "The cost of packing", run: packing::run },
    #[cfg(feature = "peers")]
    Section { name: "ascii", about: "DNA that arrives as ASCII", run: ascii::run },
    Section { name: "backends", about: "Back ends", run: forced::backends },
    Section { name: "algorithms", about: "The paper's algorithms", run: forced::algorithms },
    Section { name: "growth", about: "Their cost against m", run: growth::run },
    Section { name: "primer", about: "Classes, strict positions and masks", run: primer::run },
    Section { name: "calls", about: "Ways to call", run: calls::run },
    Section { name: "sets", about: "Sets of patterns", run: sets::run },
    Section { name: "sweep", about: "Sweep over m, k, width and model", run: sweep::run },
];
