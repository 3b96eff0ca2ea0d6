//! Most text needs no escapes, and this finds that out eight bytes at a time.

/// What a JSON string escapes, beside control characters.
pub(crate) const IN_JSON: [u8; 2] = [b'"', b'\\'];

/// How many bytes come before the first that is a control character, or is `special`.
#[inline(always)]
pub(crate) fn plain_length<const N: usize>(bytes: &[u8], special: [u8; N]) -> usize {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // Marks the first byte that is below the limit. A borrow may mark later ones too.
    let below = |word: u64, limit| word.wrapping_sub(each(limit)) & !word & each(0x80);
    let first_in = |word: &[u8; 8]| {
        let word = u64::from_le_bytes(*word);
        let mark = |marks, byte| marks | below(word ^ each(byte), 1);
        let marks = special.into_iter().fold(below(word, b' '), mark);
        (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
    };
    let Some(last) = bytes.last_chunk() else {
        let is_plain = |byte: &&u8| **byte >= b' ' && special.iter().all(|it| it != *byte);
        return bytes.iter().take_while(is_plain).count();
    };
    for (index, word) in bytes.as_chunks().0.iter().enumerate() {
        if let Some(place) = first_in(word) {
            return 8 * index + place;
        }
    }
    bytes.len() - 8 + first_in(last).unwrap_or(8)
}

/// Appends a JSON string, as serde writes it.
#[inline]
pub(crate) fn write_string(out: &mut Vec<u8>, text: &str) {
    if plain_length(text.as_bytes(), IN_JSON) < text.len() {
        // Writing to a vector cannot fail.
        let _ = serde_json::to_writer(out, text);
        return;
    }
    out.push(b'"');
    out.extend_from_slice(text.as_bytes());
    out.push(b'"');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_is_judged_rightly_in_each_place() {
        for (byte, filler) in (0..=u8::MAX).flat_map(|it| [(it, b' '), (it, b'#'), (it, 0xff)]) {
            for (length, place) in (1..20).flat_map(|it| (0..it).map(move |place| (it, place))) {
                let mut bytes = vec![filler; length];
                bytes[place] = byte;
                let is_special = byte < b' ' || IN_JSON.contains(&byte);
                let expected = if is_special { place } else { bytes.len() };
                assert_eq!(plain_length(&bytes, IN_JSON), expected, "{bytes:?}");
            }
        }
    }
}
