//! Turns bytes into text. The bytes may be in UTF-8, UTF-16 or Windows-1252.
//!
//! Decoding has two stages. [`decode`] recognises UTF-16 from the first bytes of a file, and
//! converts such a file to UTF-8. [`to_text`] then decides for each line whether it is UTF-8 or
//! Windows-1252.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use itertools::Either;

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other bytes pass through unchanged.
pub fn decode(source: impl Read) -> io::Result<impl BufRead> {
    let mut source = BufReader::new(source);
    // If UTF-16 has no byte-order mark, it is recognised by the zero byte in each ASCII character.
    // Those zeros are at odd positions in little-endian text, and at even positions in big-endian
    // text. At least an eighth of the first 128 bytes must be such zeros. They must also be more
    // than twice as many as the zeros at the other positions.
    let head = source.fill_buf()?;
    let zeros = |first: usize| {
        head.iter().skip(first).step_by(2).take(64).filter(|&&byte| byte == 0).count()
    };
    let unmarked = match (zeros(0), zeros(1)) {
        (even, odd) if odd > 2 * even && 8 * odd >= head.len().min(128) => Some(UTF_16LE),
        (even, odd) if even > 2 * odd && 8 * even >= head.len().min(128) => Some(UTF_16BE),
        _ => None,
    };
    // Plain text bypasses the decoder. The decoder looks for a byte-order mark, so it would wait
    // until it had three bytes. But a line typed at a terminal may have only two.
    if unmarked.is_none() && head.first().is_none_or(u8::is_ascii) {
        return Ok(Either::Left(source));
    }
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(unmarked).bom_override(true).strip_bom(true).utf8_passthru(true);
    Ok(Either::Right(BufReader::new(builder.build(source))))
}

/// Decodes a line as UTF-8, or as Windows-1252 if that fails. If the line is in another legacy code
/// page, its numbers are still read correctly, because these code pages all use the same bytes for
/// digits, `+` and `-`.
pub fn to_text(line: Vec<u8>) -> String {
    String::from_utf8(line).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    })
}
