<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>cairn</groupId>
    <artifactId>cairn.parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../cnf/pom.xml</relativePath>
  </parent>

  <artifactId>cairn.testkit</artifactId>
  <description>Simulated devices and the model file system; not shipped</description>

  <dependencies>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.api</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.disk</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.raid</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.nvlog</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.fs</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.wip</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.dedupe</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.mirror</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.snapshot</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
  </dependencies>
</project>
