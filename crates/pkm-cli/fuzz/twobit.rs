//! Any bytes are either refused at once, or read to their end as a consistent .2bit file.

#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../src/dna/twobit/mod.rs"]
mod twobit;

use std::io::Cursor;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(mut reader) = twobit::Reader::new(Cursor::new(file)) else { return };
    let mut packed = Vec::new();
    while let Some(record) = reader.next_record().unwrap() {
        let middle = record.len / 8 * 4;
        for piece in [0..middle, middle..record.len] {
            reader.read_bases(&record, piece.clone(), &mut packed).unwrap();
            let gaps: Vec<_> = record.gaps_in(piece.clone()).collect();
            assert!(gaps.iter().all(|gap| piece.start <= gap.start && gap.end <= piece.end));
            assert!(gaps.is_sorted_by(|a, b| a.end < b.start));
        }
        assert!(!record.name.is_empty() && packed.len() < file.len());
    }
});
