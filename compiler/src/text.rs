//! Turns the bytes of any text file into a string with plain line feeds.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// A byte-order mark decides. Then comes UTF-8 wherever the bytes are valid as such, since
/// text in an eight-bit code all but never is; then `declared`; then Latin-1, XLE's default.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    let is_plain = declared.is_none_or(Encoding::is_ascii_compatible);
    let encoding = match std::str::from_utf8(bytes) {
        Ok(_) if is_plain => UTF_8,
        _ => declared.filter(|&encoding| encoding != UTF_8).unwrap_or(WINDOWS_1252),
    };
    let (text, _, _) = encoding.decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() }
}

/// The encoding of a name such as `utf-8`, `iso8859-1` or `cp1254`.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    Encoding::for_label(name.as_bytes())
}

/// The characters from 0x80 on of the DOS code pages that the Encoding Standard leaves out.
#[rustfmt::skip]
const CODE_PAGES: [(u16, &str); 7] = [
    (437, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}"),
    (737, "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρσςτυφχψ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀ωάέήϊίόύϋώΆΈΉΊΌΎΏ±≥≤ΪΫ÷≈°∙·√ⁿ²■\u{a0}"),
    (850, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
           └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}"),
    (852, "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
           └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}"),
    (857, "ÇüéâäàåçêëèïîıÄÅÉæÆôöòûùİÖÜø£ØŞşáíóúñÑĞğ¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
           └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ºªÊËÈ\u{fffd}ÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµ\u{fffd}×ÚÛÙìÿ¯´\u{ad}±\u{fffd}¾¶§÷¸°¨·¹³²■\u{a0}"),
    (860, "ÇüéâãàÁçêÊèÍÔìÃÂÉÀÈôõòÚùÌÕÜ¢£Ù₧ÓáíóúñÑªº¿Ò¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}"),
    (865, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø₧ƒáíóúñÑªº¿⌐¬½¼¡«¤░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
           └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}"),
];

/// An encoding that the user can choose: a standard one, or a DOS code page.
#[derive(Clone, Copy)]
pub enum Charset {
    Standard(&'static Encoding),
    CodePage(&'static str),
}

impl Charset {
    /// The names are those of [`encoding_named`], and such as `cp437` and `ibm850`.
    pub fn named(name: &str) -> Option<Charset> {
        let lower = name.to_ascii_lowercase();
        let number = ["cp", "ibm", "dos", ""].iter().find_map(|prefix| lower.strip_prefix(prefix));
        let number = number.and_then(|number| number.trim_start_matches('-').parse().ok());
        let page = CODE_PAGES.iter().find(|page| Some(page.0) == number).map(|page| Charset::CodePage(page.1));
        page.or_else(|| encoding_named(name).map(Charset::Standard))
    }

    /// As [`decode`] does, with `charset` for what is not Unicode.
    pub fn decode(bytes: &[u8], charset: Option<Charset>) -> String {
        match charset {
            Some(Charset::Standard(encoding)) => decode(bytes, Some(encoding)),
            Some(Charset::CodePage(high)) if Encoding::for_bom(bytes).is_none() && str::from_utf8(bytes).is_err() => {
                let characters: Vec<char> = ('\0'..='\x7f').chain(high.chars()).collect();
                decode(bytes.iter().map(|&byte| characters[usize::from(byte)]).collect::<String>().as_bytes(), None)
            }
            _ => decode(bytes, None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dos_code_pages_have_a_character_for_every_byte() {
        assert!(CODE_PAGES.iter().all(|(_, high)| high.chars().count() == 128));
        assert_eq!(Charset::decode(b"p\x84iv\x84\r\n", Charset::named("CP437")), "päivä\n");
        assert_eq!(Charset::decode(b"\x8d\x9f\x8dk", Charset::named("ibm-857")), "ışık");
    }
}
