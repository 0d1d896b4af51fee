; The FNV-1a hash of the text, in r0.
mov64 r2, 0x0
lddw r0, 0xcbf29ce484222325
lddw r3, 0x100000001b3
mov64 r4, r1
add64 r4, r2
ldxb r4, [r4+0x0]
xor64 r0, r4
mul64 r0, r3
add64 r2, 0x1
jne r2, 0x4000, -0x7

; The Internet checksum, in r2.
mov64 r5, 0x0
lddw r3, 0xffff0000
mov64 r4, 0x0
mov64 r2, r1
add64 r2, r4
ldxb r6, [r2+0x1]
ldxb r2, [r2+0x0]
lsh64 r2, 0x8
or64 r2, r6
add64 r2, r5
mov64 r5, r2
and64 r5, r3
and64 r2, 0xffff
rsh64 r5, 0x10
add64 r2, r5
add64 r4, 0x2
mov64 r5, r2
jne r4, 0x4000, -0xf

; Add up the decimal numbers in r3.
mov64 r3, 0x0
mov64 r4, 0x0
mov64 r5, 0x0
mov64 r6, r1
add64 r6, r5
ldxb r6, [r6+0x0]
add64 r6, -0x30
and64 r6, 0xff
jlt r6, 0xa, +0x1
ja +0x3
mul64 r4, 0xa
add64 r4, r6
ja +0x2
add64 r3, r4
mov64 r4, 0x0
add64 r5, 0x1
jne r5, 0x4000, -0xe

; Add how often "fon" comes.
mov64 r4, 0x0
mov64 r5, r1
add64 r5, r4
ldxb r6, [r5+0x0]
jeq r6, 0x66, +0x1
ja +0x9
ldxb r5, [r5+0x1]
jne r5, 0x6f, +0x7
mov64 r5, r1
add64 r5, r4
ldxb r6, [r5+0x2]
mov64 r5, 0x1
jeq r6, 0x6e, +0x1
mov64 r5, 0x0
add64 r3, r5
add64 r4, 0x1
jne r4, 0x3ffc, -0x10

; Add the number of primes, by a sieve that overwrites the text.
mov64 r4, 0x2
mov64 r5, 0x0
mov64 r6, r1
add64 r6, r4
ldxb r6, [r6+0x0]
jeq r6, 0x0, +0x9
add64 r3, 0x1
jgt r4, 0x1fff, +0x7
mov64 r6, r4
lsh64 r6, 0x1
mov64 r7, r1
add64 r7, r6
stxb [r7+0x0], r5
add64 r6, r4
jlt r6, 0x4000, -0x5
add64 r4, 0x1
jeq r4, 0x4000, +0x1
ja -0x10

; Return the three results as one number.
xor64 r0, r2
xor64 r0, r3
exit
