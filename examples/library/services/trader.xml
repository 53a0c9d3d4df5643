<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>FIX-Client</type>
  <name>trader</name>
  <fixClientSettings>
    <beginString>FIX.4.4</beginString>
    <dictionaryName>FIX_4_4</dictionaryName>
    <senderCompID>TRADER</senderCompID>
    <targetCompID>VENUE</targetCompID>
    <socketConnectHost>127.0.0.1</socketConnectHost>
    <heartBtInt>30</heartBtInt>
    <resetSeqNumFlag>false</resetSeqNumFlag>
    <useDefaultApplVerID>false</useDefaultApplVerID>
  </fixClientSettings>
  <variables>
    <entry><key>socketConnectPort</key><value>port</value></entry>
  </variables>
</serviceDescription>
