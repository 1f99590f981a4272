<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 1,024 hosts on one switch, with links of 1 Gbit/s. A message takes 50 microseconds.
     A host of 1Gf computes as fast as the machine that traced the run. -->
<platform version="4.1">
  <cluster id="switched" prefix="host" suffix="" radical="0-1023" speed="1Gf"
           bw="1Gbps" lat="25us" bb_bw="100Gbps" bb_lat="0us"/>
</platform>
