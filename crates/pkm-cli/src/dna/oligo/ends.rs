//! What stands before and after the bases: `5'-6-FAM-` and `-BHQ-1-3'`.

use super::labels::is_label;
use crate::dna::alphabet::is_iupac;

const JOINTS: [char; 4] = ['-', ' ', ':', '_'];
/// In bytes: `Alexa Fluor 488`.
const LONGEST_LABEL: usize = 20;

/// `text` without the marks and labels at its ends.
pub fn strip(mut text: &str) -> &str {
    loop {
        let before = text.len();
        text = text.trim();
        text = text.strip_prefix("5'").map_or(text, |rest| rest.trim_start_matches(JOINTS));
        text = text.strip_suffix("3'").map_or(text, |rest| rest.trim_end_matches(JOINTS));
        text = strip_last_label(strip_first_label(text));
        if text.len() == before {
            return text;
        }
    }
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
