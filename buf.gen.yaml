version: v2
clean: true
plugins:
  - local: protoc-gen-ts_proto
    out: libs/domain/events/src/generated
    opt:
      - onlyTypes=true
      - snakeToCamel=false
      - useDate=string
      - useOptionals=messages
      - forceLong=string
      - useUnknownForValue=true
      - exportCommonSymbols=false
      - annotateFilesWithVersion=false
