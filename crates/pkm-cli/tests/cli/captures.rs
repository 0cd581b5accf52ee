//! Bits and samples that are stored other than packed, and patterns in hex.

use std::process::Output;

use pkm_testkit::Dice;

use crate::files::{as_saved, compressed};
use crate::support::{Folder, assert_lines, assert_refused, bed, text, warned};

const SYNC: &str = "search --bits 1 -p 0x1ACFFC1D in";

fn random_bits(count: usize) -> Vec<u8> {
    let mut dice = Dice::new(1);
    (0..count).map(|_| dice.below(2) as u8).collect()
}

/// `bits` in each format but the packed one.
fn stored(bits: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let mut dice = Dice::new(2);
    let mut soft = |&bit: &u8| (40 + dice.below(60) as i8) * (2 * bit as i8 - 1);
    let soft: Vec<i8> = bits.iter().map(&mut soft).collect();
    let line = |bits: &[u8]| bits.iter().map(|bit| b'0' + bit).chain(*b"\r\n").collect::<Vec<_>>();
    [
        ("bytes", bits.into()),
        ("digits", bits.chunks(61).flat_map(line).collect()),
        ("soft-i8", soft.iter().map(|soft| soft.cast_unsigned()).collect()),
        (
            "soft-f32",
            soft.iter().flat_map(|&soft| (f32::from(soft) / 70.0).to_le_bytes()).collect(),
        ),
    ]
}

#[test]
fn every_format_gives_the_matches_of_its_bits_and_none_in_padding() {
    let pattern = [0, 1, 1, 0, 1, 0, 0, 0];
    let mut bits = random_bits(140_000);
    bits.extend(&pattern[..5]);
    let starts = bits.windows(8).zip(0..).filter(|(window, _)| *window == pattern);
    let line = |(_, at)| format!("in\t{at}\t{}\t0x68\t0\t+\t0x68\n", at + 8);
    let expected: String = starts.map(line).collect();
    for (format, bytes) in stored(&bits) {
        let folder = Folder::with(bytes);
        for flags in ["", "--bits 1", "--msb-first"] {
            let search = format!("search --format {format} {flags} -p 0x68 in");
            assert_lines(&folder.ok(&search), &expected, &search);
        }
    }
}

#[test]
fn formats_have_their_edges() {
    let floats = [0.0, -0.0, f32::NAN, 1e-30, f32::INFINITY, -1.0].map(f32::to_le_bytes).concat();
    let cases: [(&[u8], &str); 5] = [
        (&[0, 0x80, 0xFF, 1, 127, 0], "--format soft-i8 -p 0,0,0,1,1,0"),
        (&floats, "--format soft-f32 -p 0,0,0,1,1,0"),
        (&[3, 0, 1, 2, 3, 1], "--format bytes --bits 2 -p 3,0,1,2,3,1"),
        (&[0xF8, 7, 0xFF, 0x0F, 0, 1], "--format bytes --bits 4 --signed -p -8,7,-1,-1,0,1"),
        (&[200, 0, 1, 2, 3, 255], "--format bytes --bits 8 --msb-first -p 200,0,1,2,3,255"),
    ];
    for (content, flags) in cases {
        assert!(Folder::with(content).ok(&format!("search {flags} in")).starts_with("in\t0\t6\t"));
    }
    for form in as_saved("# 10 bits\n0001 1010\n[1, 1]\n") {
        let found = Folder::with(form).ok("search --format digits -p 101011 in");
        assert_eq!(found, bed(&["in 4 10 101011 0 + 0b101011"]));
    }
}

#[test]
fn what_comes_before_a_fault_is_searched() {
    let cases: [(&[u8], &str, &str); 3] = [
        (&[0, 1, 2, 1], "bytes", "in: byte 2: 2 does not fit in --bits 1"),
        (b"01\n21", "digits", "in: byte 3: '2' is not 0 or 1"),
        (b"\0\0\0\0\0\0\x80\x3F\0", "soft-f32", "in: byte 9: the data ends inside a sample"),
    ];
    for (content, format, cause) in cases {
        for flags in ["-p 1", "-p 1 --collapse"] {
            let output = Folder::with(content).run(&format!("search --format {format} {flags} in"));
            assert_eq!(text(&output.stdout).trim_end(), "in\t1\t2\t1\t0\t+\t0b1");
            assert_refused(&output, cause);
        }
    }
}

#[test]
fn compressed_captures_are_opened_only_with_a_format() {
    for bytes in compressed(&[0, 0x58, 0xF3, 0x3F, 0xB8]) {
        let folder = Folder::with(bytes);
        let found = folder.ok(&format!("{SYNC} --format packed"));
        assert_eq!(found, bed(&["in 8 40 0x1ACFFC1D 0 + 0x1ACFFC1D"]));
        warned(&folder.run(SYNC), "--format packed");
    }
}

#[test]
fn a_format_that_is_not_said_is_named() {
    for (count, silence) in [(200, 0), (50_000, 0), (5_000, 70_000)] {
        for (format, bytes) in stored(&random_bits(count)) {
            let folder = Folder::with([vec![0; silence], bytes].concat());
            assert_eq!(warned(&folder.run(SYNC), &format!("--format {format}")), "");
        }
    }
    for form in as_saved(&format!("# a capture\n[{}1]\n", "1, 0, ".repeat(9))) {
        warned(&Folder::with(form).run(SYNC), "--format digits");
    }
    warned(&Folder::with([0, 1, 1, 3, 0].repeat(9)).run(SYNC), "--format bytes");
    let mut dice = Dice::new(3);
    let noise: Vec<u8> = (0..5000).map(|_| dice.below(256) as u8).collect();
    let preamble = [&[0x55; 300][..], &[0xAA; 300], &noise[..20]].concat();
    for packed in [&noise[..], &noise[..40], &[0; 5000], &[0xFF; 5000], &preamble, &[1, 0]] {
        assert_eq!(Folder::with(packed).ok(SYNC), "");
    }
}

fn chunk(name: &str, content: &[u8]) -> Vec<u8> {
    let size = (content.len() as u32).to_le_bytes();
    [name.as_bytes(), &size, content, &[0][..content.len() % 2]].concat()
}

/// With `valid` bits it is extensible.
fn format_chunk(channels: u16, size: u16, valid: Option<u16>) -> Vec<u8> {
    let mut fields = vec![1, channels, 8000, 0, 0, 0, channels * size, 8 * size];
    if let Some(valid) = valid {
        fields[0] = 0xFFFE;
        fields.extend([22, valid, 0, 0, 1, 0, 0, 0x10, 0x80, 0xAA00, 0x3800, 0x719B]);
    }
    chunk("fmt ", &fields.into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
}

fn wav(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

fn mono() -> Vec<u8> {
    wav(&[&format_chunk(1, 2, None), &chunk("data", &[5, 0, 100, 0, 0xFE, 0xFF])])
}

#[test]
fn a_wav_file_tells_its_own_width_and_sign() {
    let widths =
        [(1, None), (2, None), (3, None), (4, None), (2, Some(12)), (3, Some(20)), (4, Some(24))];
    for (size, valid) in widths {
        let bits = valid.unwrap_or(8 * size);
        let least = if size == 1 { 0 } else { -1i64 << (bits - 1) };
        let shape = [least, least + (1 << bits) - 1, 7];
        // Three channels, so that frames lie across reads. The shape ends the second.
        let mut samples = vec![1; 3 * 30_001];
        shape.iter().for_each(|&sample| samples.extend([2, sample, 3]));
        let stored = |sample: &i64| (sample << (8 * size - bits)).to_le_bytes();
        let data: Vec<u8> =
            samples.iter().flat_map(|s| stored(s).into_iter().take(size.into())).collect();
        let (format, other) =
            (format_chunk(3, size, valid), chunk("LIST", &data[data.len() - 45..]));
        let folder = Folder::with(wav(&[&other, &format, &other, &chunk("data", &data), &other]));
        let pattern = shape.map(|sample| sample.to_string()).join(",");
        let expected = bed(&[&format!("in 30001 30004 {pattern} 0 + {pattern}")]);
        assert_eq!(folder.ok(&format!("search --channel 2 -p {pattern} in")), expected);
        assert_eq!(folder.ok(&format!("search --channel 3 -p {pattern} in")), "");
        folder.refuses("search -p 1,2 in", "has 3 channels: give --channel");
        folder.refuses("search --channel 4 -p 1,2 in", "from 1 to 3");
    }
}

#[test]
fn wav_files_are_read_from_pipes_and_in_every_dialect() {
    let with_size = |size: u32| [&mono()[..40], &size.to_le_bytes(), &mono()[44..]].concat();
    let unfinished = [&b"RIFF\x24\0\0\0"[..], &with_size(0)[8..]].concat();
    let sizes = chunk("ds64", &[0u64, 6, 3].map(u64::to_le_bytes).concat());
    let long = [b"RF64\xFF\xFF\xFF\xFFWAVE", &sizes[..], &with_size(!0)[12..], b"\x64\0\xFE\xFF"];
    let big = b"RIFX\0\0\0\x2AWAVEfmt \0\0\0\x10\0\x01\0\x01\0\0\x1F\x40\0\0\x3E\x80\0\x02\0\x10\
        data\0\0\0\x06\0\x05\0\x64\xFF\xFE";
    let expected = bed(&["stdin 1 3 100,-2 0 + 100,-2"]);
    for form in
        [mono(), with_size(!0), with_size(0x7FFF_F000), unfinished, long.concat(), big.into()]
    {
        assert_eq!(Folder::with(form).ok("search -p 100,-2 <in"), expected);
    }
    for form in compressed(&mono()) {
        assert_eq!(Folder::with(form).ok("search --format wav -p 100,-2 <in"), expected);
    }
    let raw = Folder::with(mono()).run("search --bits 16 --signed -p 100,-2 in");
    assert_eq!(warned(&raw, "--format wav"), bed(&["in 23 25 100,-2 0 + 100,-2"]));
}

#[test]
fn a_wav_file_that_is_cut_or_of_another_kind_is_refused() {
    for len in 4..mono().len() {
        Folder::with(&mono()[..len]).refuses("search -p 5,100 in", "pkm: in: ");
    }
    let output = Folder::with(&mono()[..48]).run("search -p 5,100 in");
    assert_eq!(text(&output.stdout), bed(&["in 0 2 5,100 0 + 5,100"]));
    assert_refused(&output, "truncated WAV file: it has 4 of 6 bytes");

    let mut float = mono();
    float[20] = 3;
    Folder::with(float).refuses("search -p 5,100 in", "sox");
    let padded = Folder::with(wav(&[&format_chunk(1, 2, Some(12)), &chunk("data", &[5, 0])]));
    padded.refuses("search -p 5 in", "give --format wav --bits 16");
    assert_eq!(padded.ok("search --format wav --bits 16 -p 5 in"), bed(&["in 0 1 5 0 + 5"]));
    let folder = padded.and("wide", mono());
    folder.refuses("search -p 5 wide in", "in: its samples have 12 bits, but those of the first");
    folder.refuses("search --format wav --bits 8 -p 5, wide", "leave out --bits");
    folder.refuses("search --bits 16 --channel 1 -p 5 wide", "--channel needs --format wav");
    Folder::with(">r\nACGT\n").refuses("search --delta 1 -p 5 in", "give --bits");
}

const CODE: &[u8] = b"\x90\x48\x8B\x05\x11\xC3";

fn search_code(flags: &str, pattern: &str) -> Output {
    Folder::with(CODE).command(&format!("search {flags} in -p")).arg(pattern).output().unwrap()
}

#[track_caller]
fn assert_found(output: &Output, place: &str, window: &str) {
    let line = text(&output.stdout);
    assert_eq!((text(&output.stderr), line.lines().count()), (String::new(), 1));
    assert!(
        line.starts_with(&format!("in\t{place}\t")) && line.ends_with(&format!("\t{window}\n"))
    );
}

#[test]
fn hex_is_read_as_tools_print_it() {
    let patterns = [
        "48 8B ?? ?? C3",
        "488b????c3",
        "48 8B ? ? C3",
        "{ 4? 8B ?5 11 C3 }",
        r"\x48\x8b\x05\x11\xc3",
        "0x48, 0x8B, ??, ??, 0xC3",
        "48:8b:05:11:c3",
        "48-8B-05-11-C3",
        "488b 0511 c3",
    ];
    for pattern in patterns {
        assert_found(&search_code("--bits 8 --hex", pattern), "1\t6", "0x488B0511C3");
        assert_found(&search_code("--bits 1 --msb-first --hex", pattern), "8\t48", "0x488B0511C3");
        assert!(text(&search_code("--bits 8", pattern).stderr).contains("--hex"), "{pattern}");
    }
    warned(&search_code("--bits 8", "05 11"), "--hex");
    for pattern in ["decade", "10 20", "to be", "0x48 0x8B"] {
        assert_eq!(text(&search_code("--bits 8", pattern).stderr), "");
    }
    assert_refused(&search_code("--bits 8 --hex", "48 B 5 11"), "\"b\" needs zeros");
    assert_refused(&search_code("--bits 8 --hex", "48 [2-4] C3"), "no hex digit");
    assert_refused(&search_code("--bits 16 --hex", "48??"), "at most --bits 8");
    assert_refused(&search_code("--bits 8 --hex --delta 1", "48 ??"), "--wildcard");

    let list = "mov 48 8B ?? 11\nret,11 C3\nadd,05 11\n90 48\nface 48 8B\n";
    let counts = Folder::with(CODE).and("list", list).ok("search --bits 8 --hex -c -f list in");
    assert_eq!(counts, bed(&["mov 1", "ret 1", "add 1", "90_48 1", "face 1"]));
}

#[test]
fn a_sync_word_may_be_written_in_groups() {
    let search = |pattern| search_code("--bits 1 --msb-first", pattern);
    for pattern in ["0x48 0x8B 0x05", "{0x48, 0x8b, 0x05}", "0x488B 0x05", "0x48 8B 05"] {
        assert_found(&search(pattern), "8\t32", "0x488B05");
    }
    for pattern in ["0100 1000 1000 1011", "0b01001000,0b10001011"] {
        assert_found(&search(pattern), "8\t24", "0b0100100010001011");
    }
    assert_refused(&search("0x48 0x8B 0x5"), "needs zeros");
    assert_refused(&search("1,0,11"), "11 is not in 0 to 1");
    assert_refused(&search("48 8B 05"), "--hex");
    warned(&search("0x00 0x01"), "--hex");
}

#[test]
fn hex_and_text_are_bytes_unless_a_flag_or_a_header_says_otherwise() {
    for flags in ["--hex", "--hex --format packed"] {
        assert_found(&search_code(flags, "48 8B ?? ?? C3"), "1\t6", "0x488B0511C3");
    }
    assert_found(&search_code("--text", "H"), "1\t2", "H");
    assert!(Folder::with(CODE).ok("search --hex -p 488B <in").starts_with("stdin\t1\t3\t"));
    assert!(Folder::with(mono()).ok("search --hex -p 0064 in").starts_with("in\t1\t2\t"));
}

#[test]
fn samples_that_a_wav_header_does_not_count_are_not_lost() {
    let (format, search) = (format_chunk(1, 2, None), "search -c -p 100,-2 in");
    let samples = [&[0; 20][..], &[100, 0, 0xFE, 0xFF]].concat();
    let with =
        |data: &[u8], after: &[u8]| Folder::with(wav(&[&format, &chunk("data", data), after]));
    assert_eq!(with(&[], &samples).ok(search), "100,-2\t1\n");
    assert_eq!(with(&[], &samples[20..]).ok(search), "100,-2\t1\n");
    assert_eq!(with(&[], &chunk("LIST", &samples)).ok(search), "100,-2\t0\n");
    assert_eq!(with(&samples, b"ID3\x03\0\0\0\0\0\0").ok(search), "100,-2\t1\n");
    warned(&with(&[1, 0], &samples).run(search), "--ignore-length");

    let bytes = Folder::with(wav(&[&format_chunk(1, 1, None), &chunk("data", &[138, 118])]));
    bytes.refuses("search -p 10,-10 in", "silence is 128");
}

#[test]
fn soft_symbols_of_another_kind_get_a_warning() {
    let bits = random_bits(5000);
    let search =
        |bytes: &[u8], format| Folder::with(bytes).run(&format!("{SYNC} --format {format}"));
    let [_, (_, digits), (_, bytes), (_, floats)] = stored(&bits);
    let doubles = |size: f64| -> Vec<u8> {
        bits.iter().flat_map(|&bit| (f64::from(bit) - size).to_le_bytes()).collect()
    };
    warned(&search(&floats, "soft-i8"), "--format soft-f32");
    warned(&search(&bytes, "soft-f32"), "--format soft-i8");
    for format in ["soft-i8", "soft-f32"] {
        warned(&search(&digits, format), "--format digits");
        warned(&search(&b"0.25\n-1.5\n".repeat(20), format), "like text");
        warned(&search(&doubles(0.5), format), "64-bit floats");
        warned(&search(&doubles(0.4), format), "64-bit floats");
    }
    let levels =
        |levels: [u8; 2]| bits.iter().map(|&bit| levels[usize::from(bit)]).collect::<Vec<_>>();
    assert_eq!(Folder::with(levels([192, 64])).ok(&format!("{SYNC} --format soft-i8")), "");
    warned(&Folder::with(levels([20, 230])).run(SYNC), "--both-polarities");
}
