\ Division block3. The rows named shared_<resource> give its use; their limits are ignored.
Maximize
 objective: + 9 x32 - 5 x33 + 0 x31 + 0 x34 + 0 x35
Subject To
 c1: + x32 - x33 + x31 = 0
 c2: + 0.15 x32 - x31 + x34 = 0
 c3: + x32 + x35 = 100
 shared_pass_2_to_3: + x33 >= -1e30
End
