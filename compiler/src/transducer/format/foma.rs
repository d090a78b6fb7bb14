//! foma's binary files, which are tables of numbers in text, compressed with gzip.
//!
//! The `foma` crate's own reader trusts the counts and the state numbers in a file.

use std::io::Read;

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, symbol_name};
use crate::transducer::network::{Builder, EPSILON, IDENTITY, Transducer, UNKNOWN};

pub const GZIP: &[u8] = &[0x1f, 0x8b];
pub const MAGIC: &[u8] = b"##foma-net ";

/// Real networks shrink to between a third and a thirtieth.
fn inflated(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let (mut plain, limit) = (Vec::new(), (16 << 20) + 200 * bytes.len());
    let read = flate2::read::MultiGzDecoder::new(bytes).take(limit as u64).read_to_end(&mut plain);
    match read.map_err(|error| format!("it cannot be uncompressed ({error})"))? {
        length if length == limit => Err("it expands to far more than a network would".into()),
        _ => Ok(plain),
    }
}

fn number(field: &[u8]) -> Result<i32, String> {
    let number = std::str::from_utf8(field).ok().and_then(|field| field.parse().ok());
    number.ok_or_else(|| "one of its tables has something other than a number".into())
}

/// Reads the symbol table, as far as the heading of the states.
fn sigma(cursor: &mut Cursor<'_>, builder: &mut Builder) -> Result<FxHashMap<i32, u32>, String> {
    let mut symbols: FxHashMap<i32, u32> = [(0, EPSILON), (1, UNKNOWN), (2, IDENTITY)].into_iter().collect();
    while cursor.until(b'\n')? != b"##sigma##" {}
    while !cursor.rest.starts_with(b"##states##\n") {
        // The first byte is taken unseen, for it may be a line feed.
        let (code, first) = (number(cursor.until(b' ')?)?, cursor.take(1)?);
        let name = symbol_name(&[first, cursor.until(b'\n')?].concat());
        symbols.entry(code).or_insert_with(|| builder.symbol(&name));
    }
    cursor.until(b'\n')?;
    Ok(symbols)
}

/// One network in foma's uncompressed form, which is also how HFST stores it.
pub fn network(cursor: &mut Cursor<'_>) -> Result<Transducer, String> {
    if !cursor.until(b'\n')?.starts_with(MAGIC) {
        return Err("it holds something other than a foma network".into());
    }
    let mut builder = Builder::starting_at(0);
    let symbols = sigma(cursor, &mut builder)?;
    let symbol = |code| symbols.get(&code).copied().ok_or_else(|| format!("an arc has the undeclared symbol {code}"));
    let (mut source, mut row) = (0, Vec::new());
    loop {
        row.clear();
        for field in cursor.until(b'\n')?.split(|&byte| byte == b' ') {
            row.push(number(field)?);
        }
        // A row leaves out a state that is the last one's, and a lower symbol that is the upper one.
        let (state, upper, lower, target, accepts) = match row[..] {
            [-1, ..] => break,
            [both, target] => (source, both, both, target, 0),
            [upper, lower, target] => (source, upper, lower, target, 0),
            [state, both, target, accepts] => (state, both, both, target, accepts),
            [state, upper, lower, target, accepts] => (state, upper, lower, target, accepts),
            _ => return Err("a row of its state table has the wrong length".into()),
        };
        source = state;
        if accepts == 1 {
            builder.accept(state as u32);
        }
        if target >= 0 {
            builder.arc(state as u32, symbol(upper)?, symbol(lower)?, target as u32);
        }
    }
    while cursor.until(b'\n')? != b"##end##" {}
    Ok(builder.finish())
}

/// The networks with the top of the stack first. foma saves that one last.
pub fn read(bytes: &[u8]) -> Result<Vec<Transducer>, String> {
    let plain = if bytes.starts_with(GZIP) { inflated(bytes)? } else { bytes.to_vec() };
    let mut cursor = Cursor { rest: &plain };
    let mut networks = vec![network(&mut cursor)?];
    while !cursor.rest.trim_ascii().is_empty() {
        networks.push(network(&mut cursor)?);
    }
    networks.reverse();
    Ok(networks)
}
