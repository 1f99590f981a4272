<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 1,024 hosts under 32 switches, which 8 more join, with links of 10 Gbit/s.
     A host of 1Gf computes as fast as the machine that traced the run. -->
<platform version="4.1">
  <!-- SimGrid 4 needs a zone around a fat tree. -->
  <zone id="world" routing="Full">
    <cluster id="fat-tree" prefix="host" suffix="" radical="0-1023" speed="1Gf"
             bw="10Gbps" lat="2us" topology="FAT_TREE" topo_parameters="2;32,32;1,8;1,1"/>
  </zone>
</platform>
