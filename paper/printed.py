"""The figures as Li et al. print them. Strings keep the printed number of digits."""


def _rows(table: str) -> list[list[str]]:
    return [line.split() for line in table.strip().splitlines()]


# Circuit; twice: k, ShallowGrow's depth, its % below FORM-B and the W-cycle; then k = m and depth.
COMPOSITION = _rows("""
adder      16 3.6e6 6.9  46.9 65 2.3e6 35.7 36.8 129 1.8e6
bar        16 6.0e6 19.1 45.5 64 4.3e6 23.5 24.2 128 2.8e6
div        16 2.6e8 4.5  48.1 64 1.7e8 35.3 36.0 128 1.3e8
hyp        16 2.3e9 17.1 45.7 64 1.6e9 26.4 27.1 128 1.1e9
log2       8  1.1e8 9.8  44.1 16 7.8e7 20.3 22.9 32  5.0e7
max        16 3.6e7 17.7 44.3 65 2.6e7 23.6 24.2 130 1.7e7
multiplier 16 1.8e8 3.2  47.5 64 1.1e8 39.6 40.6 128 9.1e7
sin        7  1.4e7 6.2  38.9 13 9.7e6 20.3 23.8 25  6.4e6
sqrt       11 5.6e7 2.9  41.9 32 3.3e7 39.7 42.4 64  2.9e7
square     16 1.2e8 2.5  47.5 64 7.2e7 40.3 41.2 128 6.1e7
c432       3  n/a   n/a  n/a  4  5.5e4 0.0  11.3 7   3.5e4
c499       8  1.2e5 9.9  43.3 16 8.8e4 18.3 21.6 32  5.6e4
c880       7  9.0e4 0.3  28.8 13 5.5e4 38.4 47.0 26  5.2e4
c1355      8  1.2e6 10.2 43.5 16 8.3e5 19.2 21.8 32  5.3e5
c1908      7  7.1e5 6.0  37.7 13 4.9e5 21.2 25.6 25  3.3e5
c2670      17 3.3e5 -0.2 43.0 70 2.0e5 36.9 49.0 140 2.0e5
c3540      6  9.6e5 7.1  40.0 11 6.1e5 28.3 32.9 22  4.9e5
c5315      16 1.2e6 0.0  44.7 62 6.8e5 41.7 45.4 123 6.2e5
c6288      8  4.4e6 1.8  49.9 16 2.9e6 34.1 38.1 32  2.3e6
c7552      15 1.4e6 -0.0 48.1 54 7.1e5 47.1 49.7 108 7.1e5
""")

# Circuit, qubits; then on Zhang's leaf and on LHRS: leaf-only, W-cycle/level, ShallowGrow.
# T counts are in millions.
TIGHT = _rows("""
adder      505  0.070 0.070/L2 0.070 0.0075 0.0075/L2 0.0075
adder      400  0.070 0.070/L2 0.070 n/f    0.048/L2  0.032
adder      337  n/f   0.399/L2 0.206 n/f    n/f       n/f
adder      305  n/f   0.546/L2 0.273 n/f    n/f       n/f
adder      289  n/f   0.883/L2 0.762 n/f    n/f       n/f
adder      281  n/f   15.1/L4  8.82  n/f    n/f       n/f
multiplier 5806 19.4  19.4/L2  19.4  0.803  0.803/L2  0.803
multiplier 608  19.4  19.4/L2  19.4  n/f    n/f       n/f
multiplier 545  n/f   154/L2   77.5  n/f    n/f       n/f
multiplier 513  n/f   234/L2   117   n/f    n/f       n/f
multiplier 497  n/f   546/L2   398   n/f    n/f       n/f
multiplier 489  n/f   9510/L7  6850  n/f    n/f       n/f
sin        1468 0.698 0.698/L2 0.698 0.219  0.219/L2  0.219
sin        383  0.698 0.698/L2 0.698 n/f    n/f       n/f
sin        372  n/f   7.84/L2  3.96  n/f    n/f       n/f
sin        366  n/f   54.9/L3  34.1  n/f    n/f       n/f
sin        365  n/f   55.8/L3  46.3  n/f    n/f       n/f
square     4058 4.15  4.15/L2  4.15  1.01   1.01/L2   1.01
square     354  4.15  4.15/L2  4.15  n/f    n/f       n/f
square     291  n/f   32.4/L2  16.3  n/f    n/f       n/f
square     259  n/f   49.1/L2  24.6  n/f    n/f       n/f
square     243  n/f   114/L2   82.7  n/f    n/f       n/f
square     235  n/f   1920/L7  1390  n/f    n/f       n/f
""")

STACK = _rows("""
adder      505   0.070 0.070/L2 0.070 0.0075 0.0075/L2 0.0075
adder      281   n/f   15.1/L4  8.82  n/f    n/f       n/f
bar        840   0.160 0.160/L2 0.160 0.038  0.038/L2  0.038
bar        206   n/f   43.1/L7  29.6  n/f    n/f       n/f
div        3399  13.9  13.9/L2  13.9  0.815  0.815/L2  0.815
div        1494  n/f   5400/L7  3830  n/f    n/f       n/f
hyp        47814 --    --       --    6.05   6.05/L2   6.05
hyp        47695 --    --       --    n/f    8980/L7   6190
log2       7611  6.62  6.62/L2  6.62  1.26   1.26/L2   1.26
log2       1187  n/f   1360/L5  968   n/f    n/f       n/f
max        1036  1.07  1.07/L2  1.07  0.040  0.040/L2  0.040
max        718   n/f   888/L4   627   n/f    n/f       n/f
multiplier 5806  19.4  19.4/L2  19.4  0.803  0.803/L2  0.803
multiplier 489   n/f   9510/L7  6850  n/f    n/f       n/f
sin        1468  0.698 0.698/L2 0.698 0.219  0.219/L2  0.219
sin        365   n/f   55.8/L3  46.3  n/f    n/f       n/f
sqrt       3204  6.26  6.26/L2  6.26  0.816  0.816/L2  0.816
sqrt       786   n/f   666/L6   486   n/f    n/f       n/f
square     4058  4.15  4.15/L2  4.15  1.01   1.01/L2   1.01
square     235   n/f   1920/L7  1390  n/f    n/f       n/f
""")

# Circuit; qubits and T count as published for LHRS (Soeken et al.), then by Zhang et al.
PUBLISHED_LEAVES = _rows("""
adder      505   1988    400  33271
bar        840   17024   325  78208
div        3399  405896  1613 6969849
hyp        47814 3021920 --   --
log2       7611  628777  1212 3309687
max        1036  18369   838  534148
multiplier 5806  399632  608  9684013
sin        1468  109248  383  348731
sqrt       3204  407081  842  3130481
square     4058  504369  354  2073754
""")

# n, m, k; ShallowGrow's % below the W-cycle at levels 1, 2 and 3.
LEGACY = _rows("""
15 5 4 n/a  26.64 68.85
15 5 5 0.66 72.22 88.20
15 5 6 0.66 72.22 88.20
20 7 4 n/a  16.67 53.81
20 7 5 n/a  49.16 71.82
20 7 6 n/a  50.13 72.36
25 9 5 n/a  18.60 68.72
25 9 6 n/a  50.09 80.82
25 9 7 n/a  50.51 80.98
""")
LEGACY_MEAN = 54.1

# The abstract's factors: the W-cycle's T count over ShallowGrow's, at k = m / 2 on Zhang's leaf.
ABSTRACT = {"sin": "7.9", "multiplier": "32"}
