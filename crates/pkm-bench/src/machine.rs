//! Says what the figures were measured on.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::bench::Bench;
use crate::pkm::{Format, Query, Seq};
use crate::table::count;

pub fn describe(bench: &Bench) -> Result<String> {
    let query = Query::equal(Seq::new(Format::new(8), b"a", 1), 0);
    let backend = bench.pkm.compile(&[query], bench.options())?.backend()?;
    Ok(format!(
        "Measured on one core of {}, with pkm {} on its `{}` back end, built by {}.\n\
         Texts have {} symbols; the seed is {}.\n",
        processor().unwrap_or_else(|| format!("an {} processor", std::env::consts::ARCH)),
        bench.pkm.version(),
        backend.name(),
        compiler().unwrap_or_else(|| "an unknown compiler".into()),
        count(bench.settings.symbols as u64),
        bench.settings.seed,
    ))
}

/// As Linux describes an x86 processor.
fn processor() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let (name, family, model) = (field("model name")?, field("cpu family")?, field("model")?);
    let cache = fs::read_to_string("/sys/devices/system/cpu/cpu0/cache/index3/size").ok();
    let cache = cache.and_then(|size| size.trim().strip_suffix('K')?.parse::<u32>().ok());
    let cache = cache.map_or(String::new(), |kib| format!(", {} MiB of L3 cache", kib / 1024));
    let guest = if field("flags")?.contains("hypervisor") { " in a virtual machine" } else { "" };
    Some(format!("{name} (family {family}, model {model}{cache}){guest}"))
}

fn compiler() -> Option<String> {
    let version = String::from_utf8(Command::new("rustc").arg("-V").output().ok()?.stdout).ok()?;
    Some(version.split_once(" (")?.0.into())
}
