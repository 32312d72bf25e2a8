<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ep-workbench">
    <comment>EP Workbench project</comment>
    <sub-class-of type="text/plain"/>
    <icon name="ep-workbench"/>
    <glob pattern="*.epw.toml"/>
  </mime-type>
</mime-info>
