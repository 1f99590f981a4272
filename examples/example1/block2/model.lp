\ Division block2. The rows named shared_<resource> give its use; their limits are ignored.
Maximize
 objective: + 3 x21 + 5 x22 + 8 x23 - 4 x24 + 0 x25 + 0 x26
Subject To
 b1: + x21 + x22 + x23 - x24 = 105.42
 b2: - x21 + 0.2 x24 + x25 = -15.81
 b3: - 1.5 x22 + x23 + x26 = 75
 shared_pass_1_to_2: + x24 >= -1e30
 shared_pass_2_to_3: - x22 >= -1e30
End
