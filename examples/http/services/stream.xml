<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>WebSocket-Client</type>
  <name>stream</name>
  <webSocketClientSettings>
    <dictionaryName>VENUE_JSON</dictionaryName>
    <URI>ws://127.0.0.1:9895/stream</URI>
    <userName>trader</userName>
    <password>example-only</password>
    <textFrames>true</textFrames>
  </webSocketClientSettings>
</serviceDescription>
