//! Text as editors and operating systems save it.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, reads any other byte as Windows-1252, and ends every line with a line feed.
pub fn decode(bytes: Vec<u8>) -> String {
    let mut text = if let Some(big_endian) = utf32_order(&bytes) {
        let units = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&unit| if big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) });
        units.map(|unit| char::from_u32(unit).unwrap_or('\0')).collect()
    } else if let Some(encoding) = utf16_order(&bytes) {
        encoding.decode_without_bom_handling(&bytes).0.into_owned()
    } else {
        String::from_utf8(bytes).unwrap_or_else(|mixed| {
            let mut text = String::new();
            for chunk in mixed.as_bytes().utf8_chunks() {
                text.push_str(chunk.valid());
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
            text
        })
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf32_order(bytes: &[u8]) -> Option<bool> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(false),
        [0, 0, 0xfe, 0xff, ..] => Some(true),
        _ => None,
    }
}

/// Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character.
fn utf16_order(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |parity| {
        bytes.len().is_multiple_of(2) && zeros(parity) * 4 > sample.len() && zeros(1 - parity) * 16 < sample.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly(1) => Some(UTF_16LE),
        _ if mostly(0) => Some(UTF_16BE),
        _ => None,
    }
}
