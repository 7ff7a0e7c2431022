<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rationalstudio">
    <comment>Rational Studio project</comment>
    <sub-class-of type="application/json"/>
    <icon name="rationalstudio"/>
    <glob pattern="*.rsurf"/>
  </mime-type>
</mime-info>
