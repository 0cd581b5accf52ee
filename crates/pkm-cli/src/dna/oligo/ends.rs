//! What stands before and after the bases: `5'-6-FAM-` and `-BHQ-1-3'`.

use super::labels::is_label;
use crate::dna::alphabet::{is_base, is_iupac};

const JOINTS: [char; 4] = ['-', ' ', ':', '_'];
/// In bytes: `CAL Fluor Orange 560`.
const LONGEST_LABEL: usize = 21;

/// `text` without the marks and labels at its ends.
pub fn strip(mut text: &str) -> &str {
    loop {
        let before = text.len();
        text = text.trim();
        text = text.strip_prefix("5'").map_or(text, |rest| rest.trim_start_matches(JOINTS));
        text = text.strip_suffix("3'").map_or(text, |rest| rest.trim_end_matches(JOINTS));
        text = text.strip_prefix("5-").and_then(|rest| rest.strip_suffix("-3")).unwrap_or(text);
        text = strip_last_label(strip_first_label(strip_half_slashed(text)));
        if text.len() == before {
            return text;
        }
    }
}

/// Papers often leave out the outer slashes: `56-FAM/GACC/3BHQ_1`.
fn strip_half_slashed(mut text: &str) -> &str {
    /// So many bases beside a slash show that it opens or closes no other modification.
    const BASES: usize = 4;
    let are_bases = |letters: &[u8; BASES]| letters.iter().all(|&letter| is_base(letter));
    if let Some((label, rest)) = text.split_once('/')
        && is_label(label)
        && rest.as_bytes().first_chunk().is_some_and(are_bases)
    {
        text = rest;
    }
    if let Some((rest, label)) = text.rsplit_once('/')
        && is_label(label)
        && rest.as_bytes().last_chunk().is_some_and(are_bases)
    {
        text = rest;
    }
    text
}

fn strip_first_label(text: &str) -> &str {
    let joints = text.match_indices(JOINTS).take_while(|&(at, _)| at <= LONGEST_LABEL);
    let parts = joints.map(|(at, joint)| (&text[..at], joint, &text[at + 1..]));
    let labels =
        parts.filter(|(label, joint, rest)| is_joined(label, joint, rest.split(' ').next()));
    labels.last().map_or(text, |(.., rest)| rest.trim_start_matches(JOINTS))
}

fn strip_last_label(text: &str) -> &str {
    let joints =
        text.rmatch_indices(JOINTS).take_while(|&(at, _)| text.len() - at <= LONGEST_LABEL);
    let parts = joints.map(|(at, joint)| (&text[at + 1..], joint, &text[..at]));
    let labels =
        parts.filter(|(label, joint, rest)| is_joined(label, joint, rest.rsplit(' ').next()));
    labels.last().map_or(text, |(.., rest)| rest.trim_end_matches(JOINTS))
}

/// MGB is a label, but in `GGA CTA MGB` it is three more codes.
fn is_joined(label: &str, joint: &str, neighbour: Option<&str>) -> bool {
    let is_group = joint == " "
        && label.bytes().all(is_iupac)
        && neighbour.is_some_and(|group| group.len() <= label.len());
    is_label(label) && !is_group && !label.contains(['/', '[', ']', '(', ')'])
}
