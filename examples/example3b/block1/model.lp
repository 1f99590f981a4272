\ Division block1. The rows named shared_<resource> give its use; their limits are ignored.
Maximize
 objective: + 3 x1
Subject To
 own1: + x1 <= 1
 shared_shared1: + 2 x1 >= -1e30
 shared_shared2: + x1 >= -1e30
End
