<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A head office and three sites, 20 ms apart, each behind a link of 100 Mbit/s.
     A host of 1Gf computes as fast as the machine that traced the run. -->
<platform version="4.1">
  <zone id="world" routing="Full">
    <cluster id="head" prefix="head" suffix="" radical="0" speed="1Gf" router_id="head-router"
             bw="1Gbps" lat="25us" bb_bw="10Gbps" bb_lat="0us"/>
    <cluster id="north" prefix="north" suffix="" radical="0-7" speed="1Gf" router_id="north-router"
             bw="1Gbps" lat="25us" bb_bw="10Gbps" bb_lat="0us"/>
    <cluster id="south" prefix="south" suffix="" radical="0-31" speed="1Gf" router_id="south-router"
             bw="1Gbps" lat="25us" bb_bw="10Gbps" bb_lat="0us"/>
    <cluster id="west" prefix="west" suffix="" radical="0-1023" speed="1Gf" router_id="west-router"
             bw="1Gbps" lat="25us" bb_bw="10Gbps" bb_lat="0us"/>
    <link id="head-uplink" bandwidth="100Mbps" latency="10ms"/>
    <link id="north-uplink" bandwidth="100Mbps" latency="10ms"/>
    <link id="south-uplink" bandwidth="100Mbps" latency="10ms"/>
    <link id="west-uplink" bandwidth="100Mbps" latency="10ms"/>
    <zoneRoute src="head" dst="north" gw_src="head-router" gw_dst="north-router">
      <link_ctn id="head-uplink"/><link_ctn id="north-uplink"/>
    </zoneRoute>
    <zoneRoute src="head" dst="south" gw_src="head-router" gw_dst="south-router">
      <link_ctn id="head-uplink"/><link_ctn id="south-uplink"/>
    </zoneRoute>
    <zoneRoute src="head" dst="west" gw_src="head-router" gw_dst="west-router">
      <link_ctn id="head-uplink"/><link_ctn id="west-uplink"/>
    </zoneRoute>
    <zoneRoute src="north" dst="south" gw_src="north-router" gw_dst="south-router">
      <link_ctn id="north-uplink"/><link_ctn id="south-uplink"/>
    </zoneRoute>
    <zoneRoute src="north" dst="west" gw_src="north-router" gw_dst="west-router">
      <link_ctn id="north-uplink"/><link_ctn id="west-uplink"/>
    </zoneRoute>
    <zoneRoute src="south" dst="west" gw_src="south-router" gw_dst="west-router">
      <link_ctn id="south-uplink"/><link_ctn id="west-uplink"/>
    </zoneRoute>
  </zone>
</platform>
