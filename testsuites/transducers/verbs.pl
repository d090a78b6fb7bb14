network(692DB5B6).
symbol(692DB5B6, "x").
arc(692DB5B6, 0, 13, "@P.UN.on@").
arc(692DB5B6, 0, 18, "t").
arc(692DB5B6, 0, 16, "@D.UN@").
arc(692DB5B6, 0, 8, "g":"w").
arc(692DB5B6, 0, 4, "%0").
arc(692DB5B6, 0, 1, "<").
arc(692DB5B6, 1, 2, "@P.UN.on@").
arc(692DB5B6, 1, 2, "t").
arc(692DB5B6, 1, 2, "@D.UN@").
arc(692DB5B6, 1, 2, "s").
arc(692DB5B6, 1, 2, "e").
arc(692DB5B6, 1, 2, "i").
arc(692DB5B6, 1, 2, "u").
arc(692DB5B6, 1, 2, "n").
arc(692DB5B6, 1, 2, "%0").
arc(692DB5B6, 1, 2, " ").
arc(692DB5B6, 1, 2, "\").
arc(692DB5B6, 1, 2, "\"").
arc(692DB5B6, 1, 2, "<").
arc(692DB5B6, 1, 2, "?").
arc(692DB5B6, 1, 2, "+Num").
arc(692DB5B6, 1, 2, "+Past").
arc(692DB5B6, 1, 2, "+Pres").
arc(692DB5B6, 1, 2, "+V").
arc(692DB5B6, 1, 2, "g").
arc(692DB5B6, 1, 2, "o").
arc(692DB5B6, 1, 2, "w").
arc(692DB5B6, 1, 2, "+Sym").
arc(692DB5B6, 1, 2, ">").
arc(692DB5B6, 2, 3, ">").
arc(692DB5B6, 3, 22, "+Sym":"0").
arc(692DB5B6, 4, 5, " ").
arc(692DB5B6, 5, 6, "\").
arc(692DB5B6, 6, 7, "\"").
arc(692DB5B6, 7, 22, "+Num":"0").
arc(692DB5B6, 8, 9, "o":"e").
arc(692DB5B6, 9, 10, "0":"n").
arc(692DB5B6, 10, 11, "0":"t").
arc(692DB5B6, 11, 12, "+V":"0").
arc(692DB5B6, 12, 22, "+Past":"0").
arc(692DB5B6, 13, 14, "u").
arc(692DB5B6, 14, 15, "n").
arc(692DB5B6, 15, 18, "t").
arc(692DB5B6, 15, 16, "@D.UN@").
arc(692DB5B6, 16, 17, "s").
arc(692DB5B6, 17, 19, "e").
arc(692DB5B6, 18, 19, "i").
arc(692DB5B6, 19, 20, "e").
arc(692DB5B6, 20, 21, "+V":"0").
arc(692DB5B6, 21, 22, "+Pres":"s").
final(692DB5B6, 21).
final(692DB5B6, 22).
