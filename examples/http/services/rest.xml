<?xml version="1.0" encoding="UTF-8"?>
<serviceDescription>
  <type>HTTP-Client</type>
  <name>rest</name>
  <httpClientSettings>
    <dictionaryName>VENUE_JSON</dictionaryName>
    <URI>http://127.0.0.1:9895</URI>
    <userName>trader</userName>
    <password>example-only</password>
    <tokenRequestUrl>http://127.0.0.1:9895/token</tokenRequestUrl>
  </httpClientSettings>
</serviceDescription>
