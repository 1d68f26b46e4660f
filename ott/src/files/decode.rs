//! Turns files as people save them into clean text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::typography::CONTROL_PICTURES;

/// Text whose lines end in LF and whose spaces are ASCII.
pub fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], word: fn([u8; 4]) -> u32| -> String {
        rest.as_chunks().0.iter().map(|&chunk| char::from_u32(word(chunk)).unwrap_or('\u{fffd}')).collect()
    };
    let text = match (bytes, utf16(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => wide(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => wide(rest, u32::from_be_bytes),
        (_, Some(encoding)) => encoding.decode(bytes).0.into_owned(),
        // A Latin-1 comment may stand in a file whose terminals are UTF-8.
        (_, None) => (bytes.utf8_chunks())
            .flat_map(|chunk| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            })
            .collect(),
    };
    // Old Windows tools end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']).replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.chars()
        .filter_map(|letter| match letter {
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
            '\u{feff}' | '\u{200b}' | '\u{2060}' => None,
            '\t' => Some('\t'),
            _ if letter.is_whitespace() => Some(' '),
            // A message may quote the line, and must not steer the terminal.
            '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(letter)),
            _ if letter.is_control() => Some('\u{fffd}'),
            _ => Some(letter),
        })
        .collect()
}

/// Without a byte-order mark, UTF-16 shows by the zero in each ASCII character.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(512)];
    let mostly_zero = |side: usize| 3 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    match (pairs.first(), mostly_zero(0), mostly_zero(1)) {
        (Some([0xff, 0xfe]), ..) => Some(UTF_16LE),
        (Some([0xfe, 0xff]), ..) | (_, true, false) => Some(UTF_16BE),
        (_, false, true) => Some(UTF_16LE),
        _ => None,
    }
}
