<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>cairn</groupId>
    <artifactId>cairn.parent</artifactId>
    <version>0.1.0</version>
    <relativePath>cnf/pom.xml</relativePath>
  </parent>

  <artifactId>cairn</artifactId>
  <packaging>pom</packaging>

  <modules>
    <module>cnf</module>
    <module>bundles/api</module>
    <module>bundles/node</module>
    <module>bundles/disk</module>
    <module>bundles/nvlog</module>
    <module>bundles/raid</module>
    <module>bundles/fs</module>
    <module>bundles/snapshot</module>
    <module>bundles/wip</module>
    <module>bundles/wip-auto</module>
    <module>bundles/dedupe</module>
    <module>bundles/lock</module>
    <module>bundles/watch</module>
    <module>bundles/mirror</module>
    <module>bundles/identity</module>
    <module>bundles/net</module>
    <module>bundles/nfs</module>
    <module>bundles/iscsi</module>
    <module>bundles/smb</module>
    <module>bundles/http</module>
    <module>bundles/shell</module>
    <module>bundles/testkit</module>
    <module>bndrun</module>
    <module>appliance-image</module>
  </modules>
</project>
