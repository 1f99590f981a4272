\ Division block2. The rows named shared_<resource> give its use; their limits are ignored.
Maximize
 objective: + x2
Subject To
 own2: + x2 <= 1
 shared_shared1: + x2 >= -1e30
 shared_shared2: + 2 x2 >= -1e30
End
