//! Files that hold no sequences that can be read, and what to do with each.

/// How many bytes tell a file's kind. A tar archive's signature ends here.
pub const HEAD: usize = 262;

/// The message for a file that starts with `head`, if its kind is known.
pub fn advice(head: &[u8]) -> Option<String> {
    let samtools = |format: &str, options: &str| {
        format!("is {format}: convert it with `samtools fasta {options}FILE | pkm ...`")
    };
    Some(match head {
        [b'B', b'A', b'M', 1, ..] => samtools("BAM", ""),
        [b'C', b'R', b'A', b'M', 1..=4, ..] => samtools("CRAM", "--reference GENOME "),
        _ if is_sam(head) => samtools("SAM", ""),
        [b'R', b'I', b'F', b'F', ..] => "is no DNA: for a WAV file, give --format wav".into(),
        _ if head.get(HEAD - 5..HEAD) == Some(b"ustar") => "is a tar archive: unpack it".into(),
        _ => return None,
    })
}

/// By a header line, which unlike a read's name has a tag that it must have, or by the first
/// columns of an alignment: name, flags, reference, position, quality.
fn is_sam(head: &[u8]) -> bool {
    let line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'\t').collect();
    let has = |tag: &[u8]| fields.iter().any(|field| field.starts_with(tag));
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    match fields[..] {
        [b"@HD", ..] => has(b"VN:"),
        [b"@SQ", ..] => has(b"SN:"),
        [b"@RG" | b"@PG", ..] => has(b"ID:"),
        [b"@CO", _, ..] => true,
        [[b'>' | b'@' | b'#' | b';', ..], ..] => false,
        [_, flags, _, position, quality, _, ..] => {
            [flags, position, quality].into_iter().all(is_number)
        }
        _ => false,
    }
}
