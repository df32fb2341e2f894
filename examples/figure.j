// Figure 2.5 of Parent's thesis, in its own dialect: t must be erased before x changes.
x y z
t = x + 5
y += t
z += y * t
x += z + y
