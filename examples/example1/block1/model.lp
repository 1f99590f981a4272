\ Division block1. The rows named shared_<resource> give its use; their limits are ignored.
Maximize
 objective: + 4 x11 + 8 x12 + 0 x13 + 0 x14
Subject To
 a1: + x11 + x12 = 71.26
 a2: - x11 + x13 = -7.126
 a3: + x12 + x14 = 75
 shared_pass_1_to_2: - x11 >= -1e30
End
