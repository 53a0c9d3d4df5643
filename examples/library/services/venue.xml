<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>FIX-Server</type>
  <name>venue</name>
  <fixServerSettings>
    <applicationClassName>venue</applicationClassName>
    <beginString>FIX.4.4</beginString>
    <dictionaryName>FIX_4_4</dictionaryName>
    <senderCompID>VENUE</senderCompID>
  </fixServerSettings>
  <variables>
    <entry><key>socketAcceptPort</key><value>port</value></entry>
  </variables>
</serviceDescription>
