//! Names that are safe in a column of the output.

/// Appends `name`, with `_` for each space or control character. Bytes that are not UTF-8 stay
/// as they are, so that other tools still find the record by its name.
pub fn push(out: &mut Vec<u8>, name: &[u8]) {
    if name.iter().fold(true, |plain, byte| plain & byte.is_ascii_graphic()) {
        return out.extend_from_slice(name);
    }
    for chunk in name.utf8_chunks() {
        out.extend(
            chunk.valid().replace(|c: char| c.is_whitespace() || c.is_control(), "_").bytes(),
        );
        out.extend_from_slice(chunk.invalid());
    }
}

pub fn clean(name: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    push(&mut out, name);
    out
}

/// For messages: in quotes, escaped, and cut if it is long.
pub fn quote(name: &[u8]) -> String {
    const LONGEST: usize = 60;
    let shown = String::from_utf8_lossy(&name[..name.len().min(LONGEST)]);
    format!("{shown:?}{}", if name.len() > LONGEST { "..." } else { "" })
}
