; The CRC-32 of the first 4 KiB, bit by bit, in r2.
mov64 r3, 0x0
lddw r2, 0xffffffff
mov64 r4, r1
add64 r4, r3
ldxb r4, [r4+0x0]
xor64 r2, r4
mov64 r4, 0x8
mov64 r5, r2
and64 r5, 0x1
rsh64 r2, 0x1
and64 r2, 0x7fffffff
jeq r5, 0x0, +0x1
xor64 r2, -0x12477ce0
add64 r4, -0x1
mov64 r5, r4
lsh64 r5, 0x20
rsh64 r5, 0x20
jeq r5, 0x0, +0x1
ja -0xc
add64 r3, 0x1
jne r3, 0x1000, -0x13

; Count the words in r0.
mov64 r4, 0x0
mov64 r0, 0x0
mov64 r3, 0x0
mov64 r5, r1
add64 r5, r3
ldxb r6, [r5+0x0]
mov64 r8, r6
add64 r8, -0x30
and64 r8, 0xff
mov64 r7, 0x1
mov64 r5, 0x1
jlt r8, 0xa, +0x1
mov64 r5, 0x0
and64 r6, 0xdf
add64 r6, -0x41
and64 r6, 0xff
jlt r6, 0x1a, +0x1
mov64 r7, 0x0
or64 r5, r7
xor64 r4, 0x1
mov64 r6, r5
and64 r6, r4
add64 r0, r6
add64 r3, 0x1
mov64 r4, r5
jne r3, 0x4000, -0x17

; Bubble sort of the first 250 bytes.
mov64 r3, 0x1
mov64 r4, 0xf9
ja +0x2
add64 r4, -0x1
jeq r3, 0xfa, +0xd
mov64 r5, 0x0
add64 r3, 0x1
mov64 r6, r1
add64 r6, r5
ldxb r7, [r6+0x1]
ldxb r8, [r6+0x0]
jgt r8, r7, +0x3
add64 r5, 0x1
jeq r4, r5, -0xb
ja -0x8
stxb [r6+0x1], r8
stxb [r6+0x0], r7
ja -0x6

; Return the count, the CRC and one sorted byte as one number.
lsh64 r0, 0x20
lsh64 r2, 0x20
rsh64 r2, 0x20
or64 r0, r2
ldxb r1, [r1+0xc8]
add64 r0, r1
exit
