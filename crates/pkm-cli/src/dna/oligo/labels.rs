//! What vendors attach to an oligo, or put in place of a base.

/// Dyes, quenchers, linkers and handles, in capitals and without digits or punctuation.
const LABELS: &str = "FAM HEX TET JOE ROX VIC NED PET ABY JUN MAX TAMRA TAM CY CYANINE TEX TXRD \
    TEXASRED TYE YAKYEL YAKIMAYELLOW ATTO ALEXA ALEXAFLUOR AF QUASAR FITC FLUORESCEIN FLC IRD \
    SUN YY LC LCRED CALFLUORGOLD CALFLUORORANGE CALFLUORRED CALGOLD CALORANGE CALRED \
    DAB DDQ TQ BHQPLUS IOWABLACK IOWABLACKFQ IOWABLACKRQ OH SPACER SPACERC AMINOC NHC INVDT \
    BHQ BBQ MGB NFQ MGBNFQ MGBEQ QSY ZEN TAO IBFQ IABKFQ IBRQ IABRQSP DABCYL ECLIPSE \
    BIOTIN BIO BTN BIOTINTEG BIOTEG BTNTG DIG P PHO PHOS PHOSPHATE PO NH AMINO AMC THIOL";

/// The ends of the names of modified bases, with the base that each pairs as.
const BASES: [(&str, u8); 20] = [
    ("DEOXYI", b'N'),
    ("INOSINE", b'N'),
    ("NITIND", b'N'),
    ("DEOXYU", b'T'),
    ("BIODT", b'T'),
    ("FLUORT", b'T'),
    ("AMMCT", b'T'),
    ("SUPERDT", b'T'),
    ("SUPERDG", b'G'),
    ("MEDC", b'C'),
    ("DDC", b'C'),
    ("AMPR", b'A'),
    ("MOERA", b'A'),
    ("MOERC", b'C'),
    ("MOERG", b'G'),
    ("MOERT", b'T'),
    ("2FA", b'A'),
    ("2FC", b'C'),
    ("2FG", b'G'),
    ("2FU", b'T'),
];

/// The letters of `name`, in capitals: `6-FAM` and `Cy5.5` give `FAM` and `CY`.
fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphabetic()).map(|c| c.to_ascii_uppercase()).collect()
}

pub fn is_label(name: &str) -> bool {
    let name = letters(name);
    LABELS.split(' ').any(|label| label == name)
}

/// Whether a label is one of the quenchers that sit between two bases, in place of none.
pub fn is_internal(name: &str) -> bool {
    matches!(&letters(name)[..], "ZEN" | "TAO")
}

/// The code of a modified base, such as `ideoxyI`, `5Me-dC`, `BHQ1-dT` or `dU`.
pub fn base(name: &str) -> Option<u8> {
    match name.as_bytes() {
        b"I" | b"dI" | b"Ino" => Some(b'N'),
        [b'd' | b'r' | b'm' | b'+', base @ (b'A' | b'C' | b'G' | b'T' | b'U')] => Some(*base),
        _ if name.strip_suffix("-dT").is_some_and(is_label) => Some(b'T'),
        _ => {
            let forms = [letters(name), name.to_ascii_uppercase()];
            let found = BASES.iter().find(|(end, _)| forms.iter().any(|form| form.ends_with(end)));
            found.map(|&(_, base)| base)
        }
    }
}
