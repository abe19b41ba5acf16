#!/usr/bin/env bash
# maven.sh with Debian's Maven, Surefire and JUnit 5, offline.
source "$(dirname "$0")/support.sh"
cp -rs /usr/share/maven-repo repository
# Debian's Surefire waits ten seconds for each process that it forks.
options=(--offline "-Dmaven.repo.local=$scratch/repository" -DforkCount=0)
export MAVEN_OPTS=-XX:TieredStopAtLevel=1

newest() { find "repository/org/apache/maven/plugins/maven-$1-plugin" -mindepth 1 -maxdepth 1 -printf '%f\n' | sort -V | tail -n 1; }
plugin() { echo "<plugin><artifactId>maven-$1-plugin</artifactId><version>$(newest "$1")</version>${2:-}</plugin>"; }
names='<modelVersion>4.0.0</modelVersion><groupId>shop</groupId><version>1</version>'
cat >pom.xml <<END
<project>$names<artifactId>all</artifactId><packaging>pom</packaging>
  <modules><module>plain</module><module>picky</module></modules>
  <properties><maven.compiler.source>11</maven.compiler.source><maven.compiler.target>11</maven.compiler.target></properties>
  <dependencies><dependency><groupId>org.junit.jupiter</groupId><artifactId>junit-jupiter-engine</artifactId>
    <version>debian</version></dependency></dependencies>
  <build><plugins>$(plugin resources)$(plugin compiler)$(plugin surefire)</plugins></build>
</project>
END

# module NAME SUREFIRE_CONFIGURATION
module() {
  mkdir -p "$1"
  echo "<project>$names<artifactId>$1</artifactId>
    <parent><groupId>shop</groupId><artifactId>all</artifactId><version>1</version></parent>
    <build><plugins>$(plugin surefire "<configuration>$2</configuration>")</plugins></build></project>" >"$1/pom.xml"
}

# class MODULE PACKAGE NAME [BODY [MODIFIER [PARENT]]]: each test logs its class when it runs.
logs='@Test void runs() throws Exception {
  java.nio.file.Files.writeString(java.nio.file.Path.of("'$scratch'/ran"), getClass().getName() + "\n",
      java.nio.file.StandardOpenOption.APPEND); }'
class() {
  local folder=$1/src/test/java/${2//.//}
  mkdir -p "$folder"
  echo "package $2; import org.junit.jupiter.api.*; ${5:-} class $3 ${6:-} { ${4-$logs} }" >"$folder/$3.java"
}

module plain ''
for name in CartTest TestTax PriceTests StockTestCase Helper; do class plain shop $name; done
class plain old.shop CartTest
class plain shop BaseTest "$logs" abstract
class plain shop DerivedTest '' '' 'extends BaseTest'
class plain shop OuterTest "@Nested class WhenFull { $logs } static class StaticTest { $logs }"
module picky '<includes><include>**/*Test.java</include><include>**/*Spec.java</include></includes>
  <excludes><exclude>**/SlowTest.java</exclude></excludes>'
for name in SlowTest QuickTest PaySpec; do class picky pay $name; done
class picky pay HolderTest "static class StaticTest { $logs }"

ran() { sort ran && : >ran; }
: >ran
mvn --batch-mode "${options[@]}" test >said 2>&1 || die "$(cat said)"
plain=$(ran)
same 10 "$(wc -l <<<"$plain")"
mkdir reports none
cp ./*/target/surefire-reports/*.xml reports

succeeds 'nothing was changed' maven.sh reports 1 0 -- "${options[@]}"
grep -qx pay.PaySpec said
same '' "$(ran)"
for runner in 0 1 2; do succeeds 'BUILD SUCCESS' maven.sh --apply reports 3 $runner -- "${options[@]}"; done
same "$plain" "$(ran)"
for runner in 0 1; do succeeds 'BUILD SUCCESS' maven.sh --apply none 2 $runner -- "${options[@]}"; done
same "$plain" "$(ran)"

# The abstract class is given so long a time that it gets a runner to itself.
rm reports/*
echo '<testsuite><testcase classname="shop.BaseTest" time="20"/><testcase classname="pay.PaySpec" time="1"/></testsuite>' >reports/base.xml
rm plain/src/test/java/shop/Helper.java
succeeds 'BUILD SUCCESS' maven.sh --apply reports 2 0 --default-length 1 -- "${options[@]}"
same '' "$(ran)"

class plain shop CartTest '@Test void breaks() { Assertions.fail("out of stock"); }'
fails 'out of stock' maven.sh --apply reports 2 1 --default-length 1 -- "${options[@]}"
fails 'must not be set' maven.sh --apply reports 2 0 -- "${options[@]}" -Dtest=CartTest
class plain shop CartTest 'not Java'
fails 'CartTest.java' maven.sh --apply reports 2 0 -- "${options[@]}"

# Surefire passes over the excludes where TestNG's suite files choose the tests.
mkdir suite
cd suite
mkdir -p src/test/java none
echo "public class CartTest { @org.testng.annotations.Test public ${logs#@Test} }" >src/test/java/CartTest.java
echo '<suite name="all"><test name="cart"><classes><class name="CartTest"/></classes></test></suite>' >testng.xml
echo "<project>$names<artifactId>suite</artifactId>$(grep '<properties>' ../pom.xml)
  <dependencies><dependency><groupId>org.testng</groupId><artifactId>testng</artifactId><version>debian</version></dependency></dependencies>
  <build><plugins>$(cd .. && plugin resources && plugin compiler &&
  plugin surefire '<configuration><suiteXmlFiles><file>testng.xml</file></suiteXmlFiles></configuration>')</plugins></build>
</project>" >pom.xml
: >../ran
fails "all the tests of Surefire's suiteXmlFiles" maven.sh --apply none 2 1 -- "${options[@]}"
same '' "$(cat ../ran)"
succeeds 'BUILD SUCCESS' maven.sh --apply none 1 0 -- "${options[@]}"
same CartTest "$(cat ../ran)"
