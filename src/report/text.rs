//! Makes users' text safe to show and to embed.

/// The most characters of a title or a comment.
pub const LINE_LENGTH: usize = 300;

/// `text` on one line, without the characters that would drive a terminal, and with its middle
/// left out if it has more than `length` characters.
pub fn display(text: &str, length: usize) -> String {
    let count = text.chars().count();
    let characters = text.chars().map(harmless);
    if count <= length {
        return characters.collect();
    }
    let (head, tail) = (length * 2 / 3, length / 4);
    let start = characters.clone().take(head);
    start
        .chain(" ... ".chars())
        .chain(characters.skip(count - tail))
        .collect()
}

/// A stand-in for a control character, a line separator or a mark of text direction.
pub fn harmless(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// `text` in printable ASCII, which every reader accepts: other characters become `<U+03B1>`.
pub fn ascii(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' => ascii.push(character),
            _ => ascii += &format!("<U+{:04X}>", u32::from(character)),
        }
    }
    ascii
}

/// A one-line comment that cannot end early, continue on the next line or open another.
pub fn comment(mark: &str, text: &str) -> String {
    let text = ascii(&display(text, LINE_LENGTH))
        .replace('\\', "<U+005C>")
        .replace("*/", "* /")
        .replace("/*", "/ *");
    format!("{mark} {text}\n")
}

/// A string literal for GP, Magma and Python.
pub fn string_literal(text: &str) -> String {
    let escaped = ascii(text).replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{escaped}\"")
}
