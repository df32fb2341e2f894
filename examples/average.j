// The Janus dialect, in which all is modulo 2 ** width: add the mean of a and b, without overflow.
a b total
half = (a ^ b) / 2
total += (a & b) + half
a += b
