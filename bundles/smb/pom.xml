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

  <artifactId>cairn.smb</artifactId>
  <description>The SMB 2 and 3 server</description>

  <dependencies>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.api</artifactId>
    </dependency>
    <dependency>
      <groupId>cairn</groupId>
      <artifactId>cairn.net</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-buffer</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
