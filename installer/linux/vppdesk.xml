<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vppdesk">
    <comment>VPP Desk case</comment>
    <sub-class-of type="application/json"/>
    <icon name="vppdesk"/>
    <glob pattern="*.vpp"/>
  </mime-type>
</mime-info>
