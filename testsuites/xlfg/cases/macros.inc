@ms: @m, @s;
@m: gender: m;
@s: number: sg;
@fs: gender: f, @s;
@_13: person: 1|3;
@present: tense: present, SUBJ: [ ( [@_13, @s] ) ];
@plain: voice: active;
