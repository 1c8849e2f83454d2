<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-screenlens">
    <comment>Screenlens project</comment>
    <glob pattern="*.screenlens"/>
  </mime-type>
</mime-info>
