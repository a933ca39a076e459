//! From bytes to numbered lines.

use crate::memory::ensure_room;
use crate::simd::Groups;
use crate::{Error, Result};
use std::borrow::Cow;

const NOT_TEXT: &str = "there is a zero byte, so this is not a text file";

pub(super) fn fault(line: usize, problem: impl Into<String>) -> Error {
    Error::File { line, problem: problem.into() }
}

/// Text from a file, short and printable enough for a message.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text.trim().chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.trim().chars().count() > 40 { "..." } else { "" })
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. A legacy code page is refused, not guessed.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    // A header starts with an ASCII character, so a zero byte beside it marks UTF-16.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => Cow::Borrowed(std::str::from_utf8(bytes).map_err(|error| {
            let zero = bytes.iter().position(|&byte| byte == 0);
            let before = String::from_utf8_lossy(&bytes[..zero.unwrap_or(error.valid_up_to())]);
            let code_page = "the text is not UTF-8 or UTF-16. Name its code page, as in `encoding = \"latin1\"`";
            fault(last_line(&before), if zero.is_some() { NOT_TEXT } else { code_page })
        })?),
    };
    match text.find('\0') {
        Some(at) => Err(fault(last_line(&text[..at]), NOT_TEXT)),
        None => Ok(text),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd) = bytes.as_groups::<2>();
    ensure_room(2 * bytes.len(), "the text of the file")?;
    let mut text = String::with_capacity(pairs.len());
    let complete = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).all(|c| c.map(|c| text.push(c)).is_ok());
    if complete && odd.is_empty() {
        Ok(text)
    } else {
        Err(fault(last_line(&text), "the UTF-16 text is broken or cut off"))
    }
}

fn last_line(text: &str) -> usize {
    1 + text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// The lines that are not blank, each with its number. A line ends with LF, CRLF or CR.
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        // DOS editors end a file with Ctrl-Z.
        Lines { rest: text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}'), number: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let end = self.rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(self.rest.len());
            let (line, rest) = self.rest.split_at(end);
            self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
            self.number += 1;
            if !line.trim().is_empty() {
                return Some((self.number, line));
            }
        }
        None
    }
}

/// The fields of a line that must have exactly `N`.
pub(super) fn fields<const N: usize>(line: &str) -> Option<[&str; N]> {
    let mut found = line.split_whitespace();
    let fields: [&str; N] = std::array::from_fn(|_| found.next().unwrap_or(""));
    (!fields[N - 1].is_empty() && found.next().is_none()).then_some(fields)
}
