//! HFST's optimized-lookup files, with or without weights.
//!
//! Such a file is built to be read from its input side, so that side is the surface.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{Cursor, symbol_name};
use super::foma;
use crate::transducer::network::{Builder, EPSILON, Transducer, flag_diacritic};

pub const MAGIC: &[u8] = b"HFST\0";
const NO_SYMBOL: u16 = u16::MAX;
const NO_TARGET: u32 = u32::MAX;
/// A state from this number on is a row of the transition table; a lower one is in the index.
const IN_TRANSITIONS: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Row {
    input: u16,
    output: u16,
    target: u32,
}

struct Tables {
    names: Vec<String>,
    index: Vec<Row>,
    transitions: Vec<Row>,
}

fn tables(cursor: &mut Cursor<'_>) -> Result<Tables, String> {
    let short = |bytes: &[u8], at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
    let long = |bytes: &[u8], at: usize| u32::from(short(bytes, at)) | u32::from(short(bytes, at + 2)) << 16;
    let header = cursor.take(56)?;
    let width = if long(header, 20) == 0 { 8 } else { 12 };
    let names = (0..short(header, 2)).map(|_| cursor.until(0).map(symbol_name)).collect::<Result<_, _>>()?;
    let index = cursor.take((long(header, 4) as usize).saturating_mul(6))?.chunks(6);
    let transitions = cursor.take((long(header, 8) as usize).saturating_mul(width))?.chunks(width);
    Ok(Tables {
        names,
        index: index.map(|row| Row { input: short(row, 0), output: NO_SYMBOL, target: long(row, 2) }).collect(),
        transitions: transitions
            .map(|row| Row { input: short(row, 0), output: short(row, 2), target: long(row, 4) })
            .collect(),
    })
}

fn optimized(cursor: &mut Cursor<'_>) -> Result<Transducer, String> {
    let Tables { names, index, transitions } = tables(cursor)?;
    let mut builder = Builder::starting_at(0);
    let symbols: Vec<u32> =
        names.iter().enumerate().map(|(code, name)| if code == 0 { EPSILON } else { builder.symbol(name) }).collect();
    let symbol = |code: u16| symbols.get(usize::from(code)).copied().ok_or("an arc has an undeclared symbol");
    // The index files flags under epsilon.
    let key =
        |code: u16| if names.get(usize::from(code)).and_then(|name| flag_diacritic(name)).is_some() { 0 } else { code };
    // A state's row for the input `n` lies `n + 1` rows after the state.
    let mut indexed: FxHashMap<u32, Vec<Row>> = FxHashMap::default();
    for (&row, at) in index.iter().zip(0u32..).filter(|(row, _)| row.input != NO_SYMBOL && key(row.input) == row.input)
    {
        indexed.entry(at.wrapping_sub(u32::from(row.input) + 1)).or_default().push(row);
    }
    let from = |target: u32| transitions.get(target.checked_sub(IN_TRANSITIONS)? as usize..);
    let (mut stack, mut seen, mut unread) = (vec![0], FxHashSet::from_iter([0]), transitions.len());
    while let Some(state) = stack.pop() {
        let (outside, mut arcs) = ("an arc leads outside its tables", Vec::new());
        let accepts = match index.get(state as usize) {
            Some(head) => {
                for row in indexed.get(&state).into_iter().flatten() {
                    let rows = from(row.target).ok_or(outside)?;
                    arcs.extend(rows.iter().take_while(|arc| key(arc.input) == row.input));
                }
                head.input == NO_SYMBOL && head.target != NO_TARGET
            }
            None => {
                let (head, after) = from(state).and_then(<[Row]>::split_first).ok_or(outside)?;
                arcs.extend(after.iter().take_while(|arc| arc.input != NO_SYMBOL));
                (head.input, head.output, head.target) == (NO_SYMBOL, NO_SYMBOL, 1)
            }
        };
        if accepts {
            builder.accept(state);
        }
        unread = unread.checked_sub(arcs.len()).ok_or("its states overlap")?;
        for &Row { input, output, target } in arcs {
            builder.arc(state, symbol(output)?, symbol(input)?, target);
            stack.extend(seen.insert(target).then_some(target));
        }
    }
    Ok(builder.finish())
}

/// Whether `bytes` are a network without the header that HFST 3 brought in.
pub fn is_headerless(bytes: &[u8]) -> bool {
    let mut cursor = Cursor { rest: bytes };
    bytes.get(21..24) == Some(&[0; 3]) && tables(&mut cursor).is_ok() && cursor.rest.is_empty()
}

pub fn read(bytes: &[u8]) -> Result<Vec<Transducer>, String> {
    let (mut cursor, mut networks) = (Cursor { rest: bytes }, Vec::new());
    if !bytes.starts_with(MAGIC) {
        return Ok(vec![optimized(&mut cursor)?]);
    }
    while !cursor.rest.is_empty() {
        if cursor.take(MAGIC.len())? != MAGIC {
            return Err("it goes on after its last network".into());
        }
        let [low, high, _] = cursor.array()?;
        let properties: Vec<&[u8]> =
            cursor.take(u16::from_le_bytes([low, high]).into())?.split(|&byte| byte == 0).collect();
        let kind = properties.chunks_exact(2).find(|pair| pair[0] == b"type").ok_or("its header names no type")?[1];
        networks.push(match kind {
            b"HFST_OL" | b"HFST_OLW" => optimized(&mut cursor)?,
            b"FOMA" => foma::network(&mut cursor)?,
            _ => {
                let kind = symbol_name(kind);
                return Err(format!(
                    "its type is {kind}; make an optimized-lookup analyser of it with `hfst-fst2fst -O`, after `hfst-invert` if it is a generator"
                ));
            }
        });
    }
    Ok(networks)
}
