# From the repository's root: docker build -f deploy/Dockerfile -t authserver .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/AuthServer --use-current-runtime --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install --directory --owner 1654 --mode 700 /var/lib/authserver
USER 1654
# Every command finds its data directory, `data`, from here.
WORKDIR /var/lib/authserver
VOLUME /var/lib/authserver
ENV ASPNETCORE_URLS=http://0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["/app/authserver"]
CMD ["serve"]
