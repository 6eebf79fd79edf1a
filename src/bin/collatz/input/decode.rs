//! From bytes in any usual encoding to text.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use itertools::Either;

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other bytes pass through, for [`to_text`].
pub fn decode(source: impl Read) -> io::Result<impl BufRead> {
    let mut source = BufReader::new(source);
    // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    let head = source.fill_buf()?;
    let zeros = |first: usize| {
        head.iter().skip(first).step_by(2).take(64).filter(|&&byte| byte == 0).count()
    };
    let unmarked = match (zeros(0), zeros(1)) {
        (even, odd) if odd > 2 * even && 8 * odd >= head.len().min(128) => Some(UTF_16LE),
        (even, odd) if even > 2 * odd && 8 * even >= head.len().min(128) => Some(UTF_16BE),
        _ => None,
    };
    // The decoder waits for three bytes, and a line that has just been typed may have only two.
    if unmarked.is_none() && head.first().is_none_or(u8::is_ascii) {
        return Ok(Either::Left(source));
    }
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(unmarked).bom_override(true).strip_bom(true).utf8_passthru(true);
    Ok(Either::Right(BufReader::new(builder.build(source))))
}

/// A line that is not UTF-8 is in a legacy code page. They all agree on digits and signs, and
/// Windows-1252 has the commonest no-break space, apostrophe and accented letters.
pub fn to_text(line: Vec<u8>) -> String {
    String::from_utf8(line).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    })
}
