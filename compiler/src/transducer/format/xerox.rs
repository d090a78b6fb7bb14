//! The binary networks of Xerox's tools, in versions 0x08 and 0x13.
//!
//! The layout was worked out from samples, so whatever they did not show is refused.

use super::cursor::Cursor;
use crate::transducer::network::{Builder, EPSILON, IDENTITY, Transducer, UNKNOWN};

/// The version whose symbols are scrambled. It is recognised and never decoded.
pub const CONCEALED: u8 = 0x15;

const CONTINUES: u8 = 0x80;
const IS_ARC: u8 = 0x40;
const LAST_ARC: u8 = 0x20;
const TO_FINAL: u8 = 0x10;
const START_IS_FINAL: u32 = 0x100;
const USUAL_FLAGS: u32 = 0x1b;

/// The version, if `bytes` begin as a Xerox file does: with their own length, or else with a
/// header that has a date.
pub fn version(bytes: &[u8]) -> Option<u8> {
    let header = bytes.first_chunk::<20>()?;
    let has_date = || header[5] == 0 && bytes[20..bytes.len().min(80)].windows(4).any(|word| word == b" GMT");
    (header[..4] == (bytes.len() as u32).to_be_bytes() || has_date()).then_some(header[4])
}

/// A number whose top bits are those of `first` under `mask`, with seven more from each later byte.
fn continued(cursor: &mut Cursor<'_>, first: u8, mask: u8) -> Result<u32, String> {
    let (mut value, mut byte) = (u32::from(first & mask), first);
    while byte & CONTINUES != 0 {
        byte = cursor.byte()?;
        value = value.checked_mul(128).ok_or("one of its numbers is too large")? | u32::from(byte & !CONTINUES);
    }
    Ok(value)
}

fn int(cursor: &mut Cursor<'_>) -> Result<u32, String> {
    match cursor.byte()? {
        first if first & IS_ARC == 0 => continued(cursor, first, 0x3f),
        _ => Err("it has an arc where a number should be".into()),
    }
}

fn string(cursor: &mut Cursor<'_>) -> Result<String, String> {
    let length = int(cursor)? as usize;
    let codes = cursor.take(length.saturating_mul(2))?.chunks(2).map(|code| u16::from_be_bytes([code[0], code[1]]));
    char::decode_utf16(codes).collect::<Result<_, _>>().map_err(|_| "it has a code that is no character".into())
}

/// Passes over a property's value, which is a string or a list.
fn skip_value(cursor: &mut Cursor<'_>, kind: u8, depth: u32) -> Result<(), String> {
    match kind {
        2 => string(cursor).map(drop),
        5 if depth < 16 => {
            let (length, kind) = (int(cursor)?, cursor.byte()?);
            (0..length).try_for_each(|_| skip_value(cursor, kind, depth + 1))
        }
        _ => Err(format!("it has a property of the unknown type {kind}")),
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

/// The bytes of the network proper.
fn after_header(bytes: &[u8]) -> Result<&[u8], String> {
    let header: [u8; 20] = Cursor { rest: bytes }.array()?;
    let (version, end) = (header[4], usize::from(u16::from_be_bytes([header[11], header[12]])));
    require(
        matches!(version, 0x08 | 0x13),
        &format!("its version is {version:#04x}, and only 0x08 and 0x13 are known"),
    )?;
    require(header[..4] == (bytes.len() as u32).to_be_bytes(), "it is not as long as its header says")?;
    require(header[13..] == [0, 0, 1, 0, 0, 0, 0], "its header is not that of a single plain network")?;
    let from = |offset: usize| bytes.get(offset..).ok_or("its header points past its end");
    let start = if version == 0x08 { end } else { u32::from_be_bytes(Cursor { rest: from(end)? }.array()?) as usize };
    Ok(from(start)?)
}

/// Reads the symbols and the pairs that are made of them.
fn labels(cursor: &mut Cursor<'_>, version: u8, builder: &mut Builder) -> Result<Vec<(u32, u32)>, String> {
    let (count, preamble) = (int(cursor)?, cursor.byte()?);
    let is_known = if version == 0x08 { preamble == 0x43 && string(cursor)? == "KEYWORD" } else { preamble == 2 };
    require(is_known, "its symbol table is of an unknown kind")?;
    let mut symbols = vec![EPSILON, UNKNOWN];
    for _ in 0..count {
        symbols.push(builder.symbol(&string(cursor)?));
    }
    let count = int(cursor)?;
    require(cursor.byte()? == 2, "its label table is of an unknown kind")?;
    let mut symbol = || int(cursor).and_then(|code| Ok(*symbols.get(code as usize).ok_or("a label has no symbol")?));
    let label =
        |_| Ok((symbol()?, symbol()?)).map(|pair| if pair == (UNKNOWN, UNKNOWN) { (IDENTITY, IDENTITY) } else { pair });
    (0..count).map(label).collect()
}

/// Reads the arcs, which are written depth first. Gives their number, and which states are final.
fn arcs(
    cursor: &mut Cursor<'_>,
    labels: &[(u32, u32)],
    start_is_final: bool,
    builder: &mut Builder,
) -> Result<(u32, Vec<bool>), String> {
    let (mut count, mut is_final, mut open) = (0, vec![start_is_final], vec![0]);
    while let Some(&source) = open.last() {
        let first = cursor.byte()?;
        require(first & IS_ARC != 0, "it has a number where an arc should be")?;
        let &(upper, lower) = labels.get(continued(cursor, first, 0x0f)? as usize).ok_or("an arc has no label")?;
        open.truncate(open.len() - usize::from(first & LAST_ARC != 0));
        let (new, has_arcs) = (is_final.len() as u32, cursor.rest.first().is_some_and(|next| next & IS_ARC != 0));
        let target = if has_arcs { new } else { int(cursor)? };
        open.extend(has_arcs.then_some(new));
        is_final.extend((target == new).then_some(first & TO_FINAL != 0));
        let is_sound = is_final.get(target as usize) == Some(&(first & TO_FINAL != 0));
        require(is_sound, "an arc does not fit the state that it leads to")?;
        builder.arc(source, upper, lower, target);
        count += 1;
    }
    Ok((count, is_final))
}

pub fn read(bytes: &[u8]) -> Result<Transducer, String> {
    let network = after_header(bytes)?;
    let (cursor, mut builder) = (&mut Cursor { rest: network }, Builder::starting_at(0));
    let (state_count, arc_count, flags) = (int(cursor)?, int(cursor)?, int(cursor)?);
    require(flags & !START_IS_FINAL == USUAL_FLAGS, &format!("its network has the unknown flags {flags:#x}"))?;
    for _ in 0..int(cursor)? {
        let (_name, kind) = (string(cursor)?, cursor.byte()?);
        skip_value(cursor, kind, 0)?;
    }
    let labels = labels(cursor, bytes[4], &mut builder)?;
    let (count, is_final) = arcs(cursor, &labels, flags & START_IS_FINAL != 0, &mut builder)?;
    let found = (is_final.len(), count, int(cursor)? as usize, cursor.rest.len());
    require(found == (state_count as usize, arc_count, network.len(), 0), "its counts do not match its contents")?;
    (0..state_count).filter(|&state| is_final[state as usize]).for_each(|state| builder.accept(state));
    Ok(builder.finish())
}
